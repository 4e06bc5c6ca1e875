#pragma once

#include "scheme/store/store.hpp"

namespace espcks::fuzz {

/// Turns the input into requests on three connections, and holds a server on a store in memory to
/// the model. So too one on `second_store`, if there is one, which may make a writer wait.
void check_servers(ByteView input, store::Store* second_store = nullptr);

}  // namespace espcks::fuzz
