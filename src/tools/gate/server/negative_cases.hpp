#pragma once

#include "scheme/wire/message.hpp"

/// The cases of spec/vectors/negative.json.
namespace espcks::audit {

struct MalformedFrame {
  std::string fault;
  Bytes valid;
  Bytes frame;  // `valid`, with that one fault
};

std::vector<MalformedFrame> malformed_frames();

struct NegativeCase {
  std::string fault;
  std::vector<wire::Message> requests;
};

// The next two are for a server that has been sent `script`. That is the requests of a history
// whose last filter has the smallest size.

/// In each case, a server must accept all the requests but the last, and refuse that.
std::vector<NegativeCase> refused_requests(const std::vector<Bytes>& script);
/// What a client sends when it is behind, or after a crash.
std::vector<NegativeCase> interrupted_requests(const std::vector<Bytes>& script);

}  // namespace espcks::audit
