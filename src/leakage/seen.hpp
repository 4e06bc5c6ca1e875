#pragma once

#include "leakage/functions.hpp"
#include "leakage/view/view.hpp"

namespace espcks::audit {

/// A view in the terms of the corrected function: its sizes, its match bits, and a label for each
/// random value. It reads no plaintext. Under `repaired`, it should equal that function's value.
CorrectedLeakage seen_in(const View& view);

}  // namespace espcks::audit
