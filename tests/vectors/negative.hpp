#pragma once

#include "espcks/wire/message.hpp"

namespace espcks::testing {

struct MalformedFrame {
  std::string fault;
  Bytes valid;
  Bytes frame;  // `valid`, with that one fault
};

std::vector<MalformedFrame> malformed_frames();

struct Conversation {
  std::string fault;
  std::vector<wire::Message> requests;
};

// For a server that has been sent `script`, the requests of the `repaired` vector.
/// Only the last request of each is refused.
std::vector<Conversation> refused_requests(const std::vector<Bytes>& script);
/// What a client sends when it is behind, or after a crash.
std::vector<Conversation> interrupted_requests(const std::vector<Bytes>& script);

}  // namespace espcks::testing
