#pragma once

#include <optional>

#include "scheme/crypto/random.hpp"
#include "scheme/wire/message.hpp"

/// What the fuzzers and the gate make their requests with. No installed library has this folder.
///
/// This file has small random changes to frames. A seed must give the same changes with every
/// compiler, and they evaluate a call's arguments in different orders. So no expression here may
/// draw twice.
namespace espcks::audit {

using Frames = std::vector<Bytes>;

std::optional<wire::Message> decoded_if_valid(ByteView frame);

/// Cuts, extends or overwrites a frame, which then may not parse.
void change_bytes(Bytes& frame, crypto::Random& random);
/// Changes one number, one value or the shape of one list, and leaves a frame that parses.
void change_field(Bytes& frame, crypto::Random& random);

/// Changes one frame, or which frames there are. `others` may be put among them.
void mutate(Frames& frames, const Frames& others, crypto::Random& random);

}  // namespace espcks::audit
