// The server on any sequence of messages, against a model of spec/wire.md.
#include "fuzz/fuzz.hpp"
#include "fuzz/models/server_check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  espcks::fuzz::check_servers({data, size});
  return 0;
}
