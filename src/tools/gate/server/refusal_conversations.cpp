// One conversation for each bad request. It comes once inside a batch, and once between rounds 2
// and 3 of a search. It must end either, and leave nothing of the batch stored.
#include "scheme/blocks/bloom.hpp"
#include "support/text.hpp"
#include "tools/gate/server/conversations.hpp"
#include "tools/gate/server/negative_cases.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

constexpr std::uint32_t kSmallCapacity = 64;
constexpr const char* kGroup = "every-refusal";

/// An index that has the first of two entries, and the first of two counters.
struct SmallIndex {
  SmallIndex(Profile profile, crypto::Random& random)
      : conversation(profile, kSmallCapacity, random),
        entries(conversation.entries(2)),
        C(conversation.ecnts(2)) {
    conversation.update({entries[0]}, {C[0]});
  }

  ConversationBuilder conversation;
  std::vector<Entry> entries;
  std::vector<Ecnt> C;
};

struct BadRequest {
  std::string fault;
  std::function<Bytes(const SmallIndex&)> make;
};

std::vector<BadRequest> bad_requests() {
  const auto frame = [](const auto& message) { return ConversationBuilder::frame_of(message); };
  const auto fixed = [](const Bytes& bytes) {
    return [bytes](const SmallIndex& /*index*/) { return bytes; };
  };
  const auto setup_again = [=](Profile profile, std::uint32_t capacity) {
    return [=](const SmallIndex& index) {
      return frame(wire::Setup{{index.conversation.param.vault, profile, capacity}});
    };
  };
  const auto cells = [=](std::size_t count) {
    return
        [=](const SmallIndex& /*index*/) { return frame(wire::Cells{std::vector<Cell>(count)}); };
  };
  std::vector<BadRequest> requests{
      {"an empty frame", fixed({})},
      {"a reply", fixed(frame(wire::Ok{}))},
      {"a Hello for another index", fixed(frame(wire::Hello{{{1}}}))},
      {"a second Setup as paper", setup_again(Profile::paper, 1)},
      {"a second Setup as repaired", setup_again(Profile::repaired, 0)},
      {"a wrong batch number", fixed(frame(wire::Begin{9, 0, 0, {}}))},
      {"too many entries",
       [=](const SmallIndex& index) { return frame(wire::Entries{index.entries}); }},
      {"too many counters", [=](const SmallIndex& index) { return frame(wire::Counts{index.C}); }},
      {"too many cells", cells(filter_size(kSmallCapacity) + 1)},
      {"a frame past the limit", cells(wire::kMaxFrameBytes / sizeof(Cell))},
      {"an early Commit", fixed(frame(wire::Commit{}))},
      {"no token", fixed(frame(Tokens{}))},
      {"an unknown address", fixed(frame(Rows{{{}}}))},
      {"two probes for one row", fixed(frame(Probes{{{}, {}}}))}};
  for (const MalformedFrame& malformed : malformed_frames())
    requests.push_back({malformed.fault, fixed(malformed.frame)});
  return requests;
}

Script refusal_of(const BadRequest& bad, Profile profile, crypto::Random& random) {
  SmallIndex index(profile, random);
  const Bytes fault = bad.make(index);
  auto& [conversation, entries, C] = index;
  conversation.checking("the first frames of a valid batch are accepted");
  conversation.add(conversation.next_begin(1, 1), wire::Entries{{entries[1]}}, wire::Counts{{C[1]}},
                   wire::Cells{{Cell{}}});
  conversation.checking(concat("inside a batch, the server refuses ", bad.fault));
  conversation.add_frame(fault);
  conversation.checking("the refusal has ended the batch");
  conversation.add(wire::Entries{}, Rows{{{entries[0].addr, {}}}});
  conversation.checking(concat("after round 2 of a search, the server refuses ", bad.fault));
  conversation.add_frame(fault);
  conversation.checking("the refusal has ended the search");
  conversation.add(Probes{{{}}});
  for (const std::size_t i : {0U, 1U})
    conversation.search_for(entries[i], C[i], "after an abandoned batch");

  // The last batch has other sizes than the abandoned one announced, and under `paper` fills the
  // index.
  conversation.update(conversation.entries(kSmallCapacity - 1), {});
  conversation.checking("only committed entries count, in the state and towards a capacity");
  conversation.add(conversation.next_begin(1, 0));
  conversation.hello();
  return std::move(conversation.script);
}

Script abandoned_setup(Profile profile, crypto::Random& random) {
  const Parameters abandoned{{{1}}, profile, profile == Profile::paper ? 1U : 0U};
  Script before;
  before.checking("a refusal ends a Setup");
  before.requests = {ConversationBuilder::frame_of(wire::Setup{abandoned}),
                     ConversationBuilder::frame_of(wire::Cells{{Cell{}}}),
                     ConversationBuilder::frame_of(wire::Ok{})};
  ConversationBuilder conversation(profile, kSmallCapacity, random, before);
  const Entry entry = conversation.entries(1).front();
  const Ecnt ecnt = conversation.ecnts(1).front();
  conversation.update({entry}, {ecnt});
  conversation.search_for(entry, ecnt, "after an abandoned Setup");
  conversation.checking("an abandoned Setup leaves no index");
  conversation.add(wire::Hello{abandoned.vault});
  conversation.hello();
  return std::move(conversation.script);
}

}  // namespace

std::vector<Conversation> refusal_conversations(Profile profile) {
  std::vector<Conversation> conversations{{"refusal-in-setup", "a refusal in Setup",
                                           std::bind_front(abandoned_setup, profile), kGroup}};
  for (const BadRequest& bad : bad_requests()) {
    conversations.push_back({"refusal-of-" + as_case_name(bad.fault), "the refusal of " + bad.fault,
                             std::bind_front(refusal_of, bad, profile), kGroup});
  }
  return conversations;
}

}  // namespace espcks::audit
