#include "tools/gate/client/bad_replies.hpp"

#include <numeric>

#include "scheme/blocks/lfka.hpp"
#include "scheme/blocks/triple.hpp"
#include "scheme/tuned/prfs.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

/// Changes a field of a reply of this type.
template <class Reply>
ReplyChange changing(const auto& change) {
  return [change](Bytes& frame, const Situation& situation) {
    auto reply = std::get<Reply>(wire::decode(frame));
    if constexpr (std::invocable<decltype(change), Reply&>) {
      change(reply);
    } else {
      change(reply, situation);
    }
    frame = wire::encode(reply);
  };
}

ReplyChange replacing_with(wire::Message reply) {
  return [reply = std::move(reply)](Bytes& frame, const Situation& /*situation*/) {
    frame = wire::encode(reply);
  };
}

ReplyChange editing(void (*edit)(Bytes& frame)) {
  return [edit](Bytes& frame, const Situation& /*situation*/) { edit(frame); };
}

/// The reply that makes a search start again, as if one more batch had come, and then changed.
ReplyChange restarting(void (*change)(wire::State& state)) {
  return [change](Bytes& frame, const Situation& situation) {
    wire::State later = situation.state;
    ++later.batch;
    later.r[0] ^= 1U;
    change(later);
    frame = wire::encode(later);
  };
}

void restart_with_a_bool_of_2(Bytes& frame, const Situation& situation) {
  restarting([](wire::State& /*state*/) {})(frame, situation);
  const std::size_t in_service = 2 + wire::to_bytes(situation.state.param).size();
  frame.at(in_service) = 2;
}

/// Gives the last row so many positions that the frame is just past the limit.
void pass_frame_limit(Bytes& frame) {
  auto reply = std::get<Positions>(wire::decode(frame));
  std::vector<Position>& hinds = reply.vBFind.back().hinds;
  hinds.resize(hinds.size() + (wire::kMaxFrameBytes - frame.size()) / sizeof(Position) + 1);
  std::iota(hinds.begin(), hinds.end(), 0);
  frame.resize(2);
  std::ranges::copy(wire::to_bytes(reply), std::back_inserter(frame));
}

std::vector<BadReply> bad_encodings() {
  const ReplyChange append_zero = editing([](Bytes& frame) { frame.push_back(0); });
  const ReplyChange cut_byte = editing([](Bytes& frame) { frame.pop_back(); });
  constexpr std::string_view kTrailing = "a byte after its last field";
  constexpr std::size_t kLowByteOfCount = 5;
  return {
      {"trailing-bytes", Tokens{}, kTrailing, append_zero},
      {"trailing-bytes-after-ok", wire::Commit{}, kTrailing, append_zero},
      {"trailing-bytes-after-state", wire::Hello{}, kTrailing, append_zero},
      {"trailing-bytes-after-positions", Rows{}, kTrailing, append_zero},
      {"trailing-bytes-after-matches", Probes{}, kTrailing, append_zero},
      {"empty-frame", wire::Commit{}, "no byte at all",
       editing([](Bytes& frame) { frame.clear(); })},
      {"short-state", wire::Hello{}, "its last byte missing", cut_byte},
      {"short-positions", Rows{}, "its last byte missing", cut_byte},
      {"short-matches", Probes{}, "its last byte missing", cut_byte},
      {"list-longer-than-frame", Probes{}, "a count of more items than it has",
       editing([](Bytes& frame) { ++frame.at(kLowByteOfCount); })},
      {"other-version", Tokens{}, "the version 2", editing([](Bytes& frame) { frame[0] = 2; })},
      {"unknown-type", wire::Commit{}, "the type 20", editing([](Bytes& frame) { frame[1] = 20; })},
      {"bool-of-2", Tokens{}, "a later State in which a bool is 2", restart_with_a_bool_of_2},
      {"frame-past-limit", Rows{}, "more than 1,048,576 bytes", editing(pass_frame_limit)}};
}

std::vector<BadReply> wrong_types() {
  const ReplyChange ok = replacing_with(wire::Ok{});
  const ReplyChange refusal = replacing_with(wire::Refusal{});
  // An empty list has the same fields under any type, so only the type gives these away.
  const ReplyChange no_matches = replacing_with(Matches{});
  constexpr std::string_view kType = "another type";
  constexpr std::string_view kRefusal = "a Refusal in its place";
  return {{"wrong-type-for-hello", wire::Hello{}, kType, ok},
          {"wrong-type-for-begin", wire::Begin{}, kType, no_matches},
          {"wrong-type-for-entries", wire::Entries{}, kType, no_matches},
          {"wrong-type-for-commit", wire::Commit{}, kType, replacing_with(wire::Commit{})},
          {"wrong-type-for-tokens", Tokens{}, kType, no_matches},
          {"wrong-type-for-rows", Rows{}, kType,
           editing([](Bytes& frame) { frame[1] = wire::type_number<Probes>(); })},
          {"wrong-type-for-probes", Probes{}, kType, replacing_with(Frequencies{})},
          {"refusal-of-counts", wire::Counts{}, kRefusal, refusal},
          {"refusal-of-cells", wire::Cells{}, kRefusal, refusal},
          {"refusal-of-commit", wire::Commit{}, kRefusal, refusal},
          {"refusal-of-probes", Probes{}, kRefusal, refusal}};
}

std::vector<BadReply> wrong_states() {
  using wire::State;
  const auto other_profile = [](State& state) {
    state.param.profile =
        state.param.profile == Profile::paper ? Profile::repaired : Profile::paper;
  };
  // Two ids that differ only in a byte which is not UTF-8 may be equal when compared as text.
  const auto similar_id = [](State& state) {
    const auto is_high = [](std::uint8_t byte) { return byte >= 0x80; };
    *std::find_if(state.param.vault.begin(), state.param.vault.end() - 1, is_high) ^= 1U;
  };
  return {{"state-of-other-index", wire::Hello{}, "another vault id",
           changing<State>([](State& state) { state.param.vault.back() ^= 1U; })},
          {"state-with-other-capacity", wire::Hello{}, "another capacity",
           changing<State>([](State& state) { ++state.param.capacity; })},
          {"restart-with-other-index", Tokens{}, "a later State with another vault id",
           restarting([](State& state) { state.param.vault.front() ^= 1U; })},
          {"restart-with-similar-index", Tokens{},
           "a later State whose vault id differs in one byte past ASCII", restarting(similar_id)},
          {"restart-with-other-profile", Tokens{}, "a later State with another profile",
           restarting(other_profile)},
          {"restart-at-same-batch", Tokens{}, "a State of the same batch, with another r",
           restarting([](State& state) { --state.batch; })},
          {"restart-at-earlier-batch", Tokens{}, "a State of an earlier batch",
           restarting([](State& state) { state.batch -= 2; })},
          {"begin-answered-with-other-batch", wire::Begin{}, "the State of the batch before",
           [](Bytes& frame, const Situation& now) { frame = wire::encode(now.state); }}};
}

/// Adds amount · 256^byte to the encrypted counter of one word.
void raise_count(Frequencies& reply, const Situation& now, const Keyword& w, std::size_t byte,
                 std::uint8_t amount) {
  std::array<std::uint8_t, 32> term{};
  term.at(byte) = amount;
  const FToken token = lfka::token_gen({w}, now.sk.K, now.state.r).front();
  for (Frequency& found : reply.Delta) {
    if (found.ftoken == token) crypto::add_mod_2_256(std::span(found.ecnt).last<32>(), term);
  }
}

std::vector<BadReply> wrong_counts() {
  // Only the commoner word's count is raised, so that the s-term's stays within the entries.
  const auto past_64_bits = [](std::size_t byte) {
    return changing<Frequencies>([byte](Frequencies& reply, const Situation& now) {
      raise_count(reply, now, kCommonWord, byte, 1);
    });
  };
  const auto raise_both = [](Frequencies& reply, const Situation& now, std::size_t byte,
                             std::uint64_t amount) {
    for (const char* w : {kRareWord, kCommonWord})
      raise_count(reply, now, w, byte, static_cast<std::uint8_t>(amount));
  };
  return {{"count-past-64-bits", Tokens{}, "2^64 added to an x-term's count", past_64_bits(8)},
          {"count-with-high-byte", Tokens{}, "2^248 added to an x-term's count", past_64_bits(31)},
          {"count-above-entries", Tokens{},
           "a count for the s-term of one more than the index's entries",
           changing<Frequencies>([=](Frequencies& reply, const Situation& now) {
             raise_both(reply, now, 0, now.state.entries + 1 - kRowsOfSearch);
           })},
          {"count-past-32-bits", Tokens{}, "2^32 added to each count",
           changing<Frequencies>(
               [=](Frequencies& reply, const Situation& now) { raise_both(reply, now, 4, 1); })}};
}

std::vector<BadReply> wrong_positions() {
  const auto with = [](void (*change)(std::vector<RowPositions>& rows)) {
    return changing<Positions>([change](Positions& reply) { change(reply.vBFind); });
  };
  return {
      {"too-few-rows", Rows{}, "one row too few", with([](auto& rows) { rows.pop_back(); })},
      {"too-many-rows", Rows{}, "one row too many",
       with([](auto& rows) { rows.push_back(rows.back()); })},
      {"position-twice", Rows{}, "a position twice in its last row",
       with([](auto& rows) { rows.back().hinds.push_back(rows.back().hinds.back()); })},
      {"position-0-twice", Rows{}, "the position 0 twice in its first row",
       with([](auto& rows) { rows.front().hinds.at(0) = rows.front().hinds.at(1) = 0; })},
      {"positions-descend", Rows{}, "its first row's first two positions exchanged",
       with([](auto& rows) { std::swap(rows.front().hinds.at(0), rows.front().hinds.at(1)); })}};
}

std::vector<BadReply> wrong_matches() {
  const auto with = [](void (*change)(std::vector<Match>& matches)) {
    return changing<Matches>([change](Matches& reply) { change(reply.sRList); });
  };
  // It is the only match, and its value decrypts to an addition under the pad of that row. So
  // nothing but the index is wrong.
  const auto with_row = [](std::uint32_t row) {
    return changing<Matches>([row](Matches& reply, const Situation& now) {
      const Value pad = Prfs(now.sk).pad(kRareWord, std::uint64_t{row} + 1);
      reply.sRList = {{row, masked(Triple{Op::add}.id_op(), pad)}};
    });
  };
  const auto with_op = [](std::uint8_t op) {
    return changing<Matches>([op](Matches& reply) {
      reply.sRList.back().sval.back() ^=
          static_cast<std::uint8_t>(op ^ static_cast<std::uint8_t>(Op::add));
    });
  };
  return {
      {"match-twice", Probes{}, "its last match twice",
       with([](auto& matches) { matches.push_back(matches.back()); })},
      {"match-0-twice", Probes{}, "its first match twice",
       with([](auto& matches) { matches.at(1) = matches.at(0); })},
      {"matches-descend", Probes{}, "its first two matches exchanged",
       with([](auto& matches) { std::swap(matches.at(0), matches.at(1)); })},
      {"match-outside-frame", Probes{}, "a match one past the last row", with_row(kRowsOfSearch)},
      {"match-with-high-bit", Probes{}, "a match at the index 2^31", with_row(1U << 31U)},
      {"op-2", Probes{}, "a value whose op is 2", with_op(2)},
      {"op-255", Probes{}, "a value whose op is 255", with_op(255)}};
}

}  // namespace

std::vector<BadReply> bad_replies() {
  std::vector<BadReply> all;
  for (const auto& group : {bad_encodings(), wrong_types(), wrong_states(), wrong_counts(),
                            wrong_positions(), wrong_matches()})
    all.insert(all.end(), group.begin(), group.end());
  return all;
}

}  // namespace espcks::audit
