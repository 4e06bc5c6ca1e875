#pragma once

#include "espcks/wire/message.hpp"

namespace espcks::testing {

struct MalformedFrame {
  std::string fault;
  Bytes valid;
  Bytes frame;  // `valid`, with that one fault
};

std::vector<MalformedFrame> malformed_frames();

struct RefusedRequest {
  std::string fault;
  std::vector<wire::Message> requests;  // only the last is refused
};

/// For a server that has been sent `script`, the requests of the `repaired` vector.
std::vector<RefusedRequest> refused_requests(const std::vector<Bytes>& script);

}  // namespace espcks::testing
