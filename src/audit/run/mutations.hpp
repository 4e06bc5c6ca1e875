#pragma once

#include <optional>

#include "scheme/crypto/random.hpp"
#include "scheme/wire/message.hpp"

/// Small changes to frames. No expression has two draws, since compilers differ in their order.
namespace espcks::audit {

using Frames = std::vector<Bytes>;

std::optional<wire::Message> decoded_if_valid(ByteView frame);

void change_bytes(Bytes& frame, crypto::Random& random);
/// Changes one number, one value or the shape of one list, and leaves a frame that parses.
void change_field(Bytes& frame, crypto::Random& random);

/// Changes one frame, or which frames there are. `others` may be put among them.
void mutate(Frames& frames, const Frames& others, crypto::Random& random);

}  // namespace espcks::audit
