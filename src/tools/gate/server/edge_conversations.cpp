// Fixed conversations at the edges of the wire format. None says what the replies should be, since
// they are compared with those of our own server.
#include <bit>
#include <numeric>

#include "scheme/blocks/bloom.hpp"
#include "support/text.hpp"
#include "tools/gate/server/conversation_builder.hpp"
#include "tools/gate/server/conversations.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;
using crypto::Random;

constexpr std::uint32_t kCapacity = 300;
/// Past 16 bits, with a filter of more than 2^20 cells.
constexpr std::uint32_t kLargeBatch = 66'000;
constexpr std::uint32_t kManyBatches = 260;

template <class Value>
Value changed_at(Value value, std::size_t byte) {
  value[byte] ^= 1U;
  return value;
}

/// Exposes a server that compares only part of an address, a token, an id or a nonce.
Script near_misses(Profile profile, Random& random) {
  // The last entry and counter are the originals. Each of the others differs in one of 32 bytes.
  constexpr std::size_t kCount = 32 + 1;
  ConversationBuilder conversation(profile, kCapacity, random);
  std::vector<Entry> entries = conversation.entries(kCount);
  std::vector<Ecnt> C(kCount, conversation.ecnts(1).front());
  for (std::size_t byte = 0; byte + 1 < kCount; ++byte) {
    entries[byte].addr = changed_at(entries.back().addr, byte);
    C[byte] = changed_at(C.back(), byte);
  }
  const auto search_for_each = [&] {
    for (std::size_t i = 0; i < kCount; ++i)
      conversation.search_for(entries[i], C[i], "among values that differ in one byte");
  };
  conversation.update({entries.back()}, {C.back()});
  search_for_each();
  conversation.update(entries, C);
  search_for_each();
  conversation.checking("a Begin with no Commit claims the next batch for its r");
  conversation.add(conversation.next_begin(0, 0));
  conversation.hello();
  for (std::size_t byte = 0; byte < 16; ++byte) {
    conversation.checking(
        concat("a vault id, an r or a probe's block with byte ", byte, " changed is another one"));
    const Cell K_0{};
    conversation.add(
        wire::Hello{changed_at(conversation.param.vault, byte)},
        wire::Hello{conversation.param.vault},
        Tokens{changed_at(conversation.last.r, byte), {FToken{}}},
        wire::Begin{conversation.last.batch, 0, 0, changed_at(conversation.last.r, byte)},
        wire::Begin{conversation.last.batch + 1, 0, 0, changed_at(conversation.next_r, byte)},
        Rows{{{entries[0].addr, {}}}},
        Probes{{{K_0, crypto::sym_enc(K_0, changed_at(Cell{}, byte)), {}}}});
  }
  return std::move(conversation.script);
}

/// Setups whose capacities must be refused: any but 0 under `repaired`, and any past 2^24.
Script setups_with_bad_capacities(Profile profile) {
  constexpr unsigned kLimitBit = std::countr_zero(wire::kMaxTriples);
  Script setups;
  setups.checking("a capacity past 2^24 is refused, and under `repaired` any but 0");
  for (unsigned bit = profile == Profile::paper ? kLimitBit : 0; bit < 32; ++bit) {
    // 2^24 itself is allowed. With 1 more, a server that drops the high bits sees a valid size.
    const std::uint32_t capacity = (1U << bit) + (bit >= kLimitBit ? 1 : 0);
    setups.requests.push_back(ConversationBuilder::frame_of(wire::Setup{{{}, profile, capacity}}));
  }
  return setups;
}

/// A Tokens frame that has one token, and says that it has `count`.
Bytes tokens_with_count(const Nonce& r, std::uint32_t count) {
  Bytes frame = ConversationBuilder::frame_of(Tokens{r, {FToken{}}});
  const std::size_t count_offset = frame.size() - sizeof(FToken) - sizeof count;
  std::ranges::copy(big_endian(count), frame.data() + count_offset);
  return frame;
}

/// Exposes a server that keeps only the low bits of a number. Each number here is a valid one with
/// one higher bit set.
Script high_bits(Profile profile, Random& random) {
  ConversationBuilder conversation(profile, kCapacity, random, setups_with_bad_capacities(profile));
  const std::vector<Entry> entries = conversation.entries(2);
  conversation.update(entries, {});
  for (unsigned bit = 1; bit < 32; ++bit) {
    const std::uint32_t high = 1U << bit;
    conversation.checking(
        concat("bit ", bit, " of a batch number, a size, a position or a count is not dropped"));
    conversation.add(wire::Begin{2 + high, 0, 0, conversation.next_r},
                     wire::Begin{1 + high, 0, 0, conversation.last.r},
                     conversation.next_begin(0, 1 + high), Rows{{{entries[0].addr, {}}}});
    conversation.add(Probes{{conversation.opening_probe(1, {1 + high})}});
    if (bit >= 24) conversation.add(conversation.next_begin(1 + high, 0));
    conversation.add_frame(tokens_with_count(conversation.last.r, 1 + high));
  }
  conversation.checking("sizes of 2^32 - 1 are refused, and claim nothing");
  conversation.add(conversation.next_begin(UINT32_MAX, 0), conversation.next_begin(0, UINT32_MAX));
  conversation.hello();
  return std::move(conversation.script);
}

/// Exposes a server that uses all zeros or all ones to mean "no value".
Script zeros_and_ones(Profile profile, Random& random) {
  ConversationBuilder conversation(profile, kCapacity, random);
  conversation.update({}, {});
  for (const std::uint8_t byte : Bytes{0, 0xff, 0}) {
    const Bytes filled(64, byte);
    const wire::Begin other = conversation.next_begin(0, 0);
    conversation.next_r = leading<Nonce>(filled);
    // The Ok is refused, which ends the batch.
    conversation.checking(
        "a claim with an r of all zeros or all ones stands after its batch is abandoned");
    conversation.add(conversation.next_begin(0, 0), wire::Ok{}, other);
    conversation.hello();
    const Entry entry{leading<Address>(filled), leading<Value>(filled), {{1}}};
    conversation.search_for(entry, leading<Ecnt>(filled), "with values of all zeros or all ones");
    conversation.update({entry}, {leading<Ecnt>(filled)});
    conversation.search_for(entry, leading<Ecnt>(filled), "with values of all zeros or all ones");
  }
  return std::move(conversation.script);
}

/// Exposes a server that keeps the wrong one of two equal items, or counts them once.
Script repeated_items(Profile profile, Random& random) {
  ConversationBuilder conversation(profile, kCapacity, random);
  std::vector<Entry> entries = conversation.entries(2);
  const Ecnt ecnt = conversation.ecnts(1).front();
  entries[1].addr = entries[0].addr;
  const Entry& entry = entries[0];
  for (const std::vector<Entry>& batch :
       {entries, {entries[1], entry}, {entry}, {entry, entry}, {entry, entries[1], entry}, {}}) {
    conversation.update(batch, {ecnt});
    conversation.search_for(entry, ecnt, "after an address was sent again");
  }
  conversation.checking(
      "equal tokens and xtokens each count, towards the limit too, and a position is listed once");
  const Point g = first_points(1).front();
  for (const std::size_t count : {2U, 63U, 64U, 65U}) {
    conversation.add(Tokens{conversation.last.r, std::vector(count, token_of(ecnt))},
                     Rows{{{entry.addr, std::vector(count, g)}}});
  }
  conversation.checking("two rows may have one address, and must have equally many xtokens");
  conversation.add(Rows{{{entry.addr, {g, g}}, {entry.addr, {g}}}},
                   Rows{{{entry.addr, {g, g}}, {entry.addr, first_points(2)}}});
  conversation.add(
      Probes{std::vector(2, conversation.opening_probe(conversation.last.batch - 1, {1}))});
  conversation.checking("the prefixes of C must strictly ascend, within a frame and across frames");
  for (const std::size_t byte : {0U, 8U, 16U, 31U, 32U, 63U}) {
    const Ecnt other = changed_at(ecnt, byte);
    for (const auto& [a, b] :
         {std::pair(ecnt, other), std::pair(other, ecnt), std::pair(ecnt, ecnt)}) {
      conversation.add(conversation.next_begin(0, 2), wire::Counts{{a, b}}, wire::Ok{},
                       conversation.next_begin(0, 2), wire::Counts{{a}}, wire::Counts{},
                       wire::Counts{{b}}, wire::Ok{});
    }
  }
  return std::move(conversation.script);
}

/// Exposes a server that tests all the rows of a frame against one batch's filter, or its size.
Script two_filters(Profile profile, Random& random) {
  ConversationBuilder conversation(profile, kCapacity, random);
  std::array<Row, 3> rows;  // by batch
  for (const std::uint32_t batch : {1U, 2U}) {
    const std::vector<Entry> entries = conversation.entries(batch == 1 ? 1 : 100);
    conversation.update(entries, {});
    rows.at(batch) = {entries[0].addr, first_points(2)};
  }
  conversation.checking(
      "each row of a frame is tested against its own batch's filter, up to its last cell and no "
      "further");
  for (const auto& [one, other] : {std::pair(1U, 2U), std::pair(2U, 1U)}) {
    for (const Position l : {conversation.filter_cells(1) - 1, conversation.filter_cells(1),
                             conversation.filter_cells(2) - 1, conversation.filter_cells(2)}) {
      const Probe at_edge = conversation.opening_probe(one, {l, 0});
      const Probe plain = conversation.opening_probe(other, {0});
      conversation.add(Rows{{rows.at(one), rows.at(other)}}, Probes{{at_edge, plain}},
                       Rows{{rows.at(other), rows.at(one)}}, Probes{{plain, at_edge}});
    }
  }
  return std::move(conversation.script);
}

/// Exposes a batch number that is kept in one byte.
Script many_batches(Profile profile, Random& random) {
  ConversationBuilder conversation(profile, kManyBatches, random);
  const std::vector<Entry> entries = conversation.entries(kManyBatches);
  const Ecnt ecnt = conversation.ecnts(1).front();
  for (const Entry& entry : entries) conversation.update({entry}, {ecnt});
  for (const std::size_t i : {0U, 255U, kManyBatches - 1})
    conversation.search_for(entries[i], ecnt, "after 260 batches");
  conversation.checking("the state counts batches past 255");
  conversation.hello();
  return std::move(conversation.script);
}

/// Exposes counts of 16 bits and positions of 20, and tries full frames of rows.
Script large_batch(Profile profile, Random& random) {
  ConversationBuilder conversation(profile, kLargeBatch, random);
  const std::vector<Entry> entries = conversation.entries(kLargeBatch);
  const std::vector<Ecnt> C = conversation.ecnts(kLargeBatch);
  conversation.update(entries, C);
  conversation.checking(
      "the state, C and full frames of rows are right past 2^16 entries and 2^20 cells");
  conversation.hello();
  conversation.add(Tokens{conversation.last.r, {token_of(C.front()), token_of(C.back())}});
  for (const std::size_t x_terms : {0U, 1U, 63U}) {
    const std::vector<Point> xtokens = first_points(x_terms);
    Rows rows;
    Probes probes;
    for (Position j = 0; j < wire::rows_per_frame(x_terms); ++j) {
      rows.rows.push_back({entries[j % 2 == 0 ? j : kLargeBatch - j].addr, xtokens});
      probes.sBFList.push_back(
          conversation.opening_probe(1, {j, conversation.filter_cells(1) - 1 - j}));
    }
    conversation.add(rows, probes);
  }
  conversation.checking(
      "the longest frame within the limit is accepted, and the shortest past it is refused");
  const std::size_t most = (wire::kMaxFrameBytes - wire::encode(Probes{{{}}}).size()) / 4;
  for (const std::size_t count : {most, most + 1}) {
    std::vector<Position> S(count);
    std::iota(S.begin(), S.end(), 0);
    conversation.add(Rows{{{entries[0].addr, {}}}},
                     Probes{{conversation.opening_probe(1, std::move(S))}});
  }
  return std::move(conversation.script);
}

Script largest_capacity(Profile profile, Random& /*random*/) {
  Script script;
  script.checking("a capacity of 2^24 is accepted under `paper`, and refused under `repaired`");
  script.requests = {ConversationBuilder::frame_of(wire::Setup{{{}, profile, wire::kMaxTriples}})};
  return script;
}

/// Exposes a server that works out a filter's size in 32 bits. For this N, 288 N is 2^32 + 32, so
/// such a server expects 4 cells, or else those of the smallest filter.
Script size_past_32_bits(Profile profile, Random& random) {
  constexpr std::uint32_t kTriples = 14'913'081;
  const auto send_cells = [](Script& script, const Bytes& announcement) {
    for (const std::size_t cells : {std::size_t{4}, filter_size(0) + std::size_t{1}}) {
      script.checking(
          "a filter for 14,913,081 triples has more than a few cells, although 288 N passes 2^32");
      script.requests.insert(
          script.requests.end(),
          {announcement, ConversationBuilder::frame_of(wire::Cells{std::vector<Cell>(cells)}),
           ConversationBuilder::frame_of(wire::Commit{})});
    }
  };
  if (profile == Profile::paper) {
    Script script;
    send_cells(script, ConversationBuilder::frame_of(wire::Setup{{{}, profile, kTriples}}));
    return script;
  }
  ConversationBuilder conversation(profile, 0, random);
  send_cells(conversation.script,
             ConversationBuilder::frame_of(conversation.next_begin(kTriples, 0)));
  return std::move(conversation.script);
}

}  // namespace

std::vector<Conversation> edge_conversations(Profile profile) {
  const auto of = [profile](Script (*make)(Profile, Random&)) {
    return std::bind_front(make, profile);
  };
  std::vector<Conversation> all{
      {"near-misses", "values that differ in one byte", of(near_misses)},
      {"high-bits", "numbers with a high bit", of(high_bits)},
      {"zeros-and-ones", "values of all zeros or ones", of(zeros_and_ones)},
      {"repeated-items", "repeated items", of(repeated_items)}};
  std::ranges::move(refusal_conversations(profile), std::back_inserter(all));
  all.insert(all.end(),
             {{"rows-of-two-batches", "rows of two batches", of(two_filters)},
              {"largest-capacity", "the largest capacity", of(largest_capacity)},
              {"filter-size-past-32-bits", "a size that overflows", of(size_past_32_bits)},
              {"260-batches", "many batches", of(many_batches)},
              {"66000-entries", "a large batch", of(large_batch)}});
  return all;
}

}  // namespace espcks::audit
