#pragma once

#include "scheme/store/store.hpp"
#include "tests/helpers/histories.hpp"

namespace espcks::testing {

/// Runs a history on the real parties, which now and then connect anew, and holds each answer to
/// the plaintext model. Without a store, the server's is in memory.
void check_machine(const audit::Workload& workload, scheme::Profile profile,
                   store::Store* store = nullptr);

}  // namespace espcks::testing
