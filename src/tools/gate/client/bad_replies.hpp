#pragma once

#include "scheme/blocks/keys.hpp"
#include "scheme/wire/message.hpp"
#include "tools/driver/process.hpp"

/// Replies that a client must reject. See "What a client must reject" in spec/wire.md.
/// bad_replies.cpp lists them, and check_rejection.cpp sends one to a client.
namespace espcks::audit {

// Each batch gives one document both words, and another the commoner word alone. After three
// batches, a search for both has three rows, which all match.
inline constexpr std::uint32_t kRowsOfSearch = 3;
inline constexpr const char* kRareWord = "a";
inline constexpr const char* kCommonWord = "b";

/// What a change of a reply may depend on. A reply with one fault must be right in all else, or a
/// client could reject it for another reason.
struct Situation {
  scheme::Keys sk;
  wire::State state;
};

using ReplyChange = std::function<void(Bytes& reply, const Situation&)>;

struct BadReply {
  std::string_view name;
  wire::Message answers;  // the reply to the first request of this type is changed
  std::string_view fault;
  ReplyChange change;
};

/// Their names are those of the gate's cases, so they must not change.
std::vector<BadReply> bad_replies();

struct Rejection {
  /// Passed if the client accepted the untouched reply and rejected the changed one.
  Outcome outcome;
  std::string why_untried;  // if the client is free to leave out the request, and did
};

/// Starts the client, and takes it through one step twice. The first time is the control, with our
/// server's own replies. The second time, one of them is changed.
Rejection try_bad_reply(const BadReply& bad, const Launcher& client, scheme::Profile profile);

}  // namespace espcks::audit
