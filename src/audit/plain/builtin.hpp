#pragma once

#include "audit/plain/workload.hpp"

namespace espcks::audit {

/// A history that gives every check a chance to fail, and crosses every boundary of the wire
/// format. `empty_batches` takes the batch number past 255, where a batch is cheap.
Workload builtin_workload(std::size_t empty_batches = 1);

/// A short history with many random choices, for a client's later starts.
Workload restart_workload();

}  // namespace espcks::audit
