// Our own server gives the right replies, so these only have to ask.
#include <numeric>

#include "audit/run/negative.hpp"
#include "audit/run/script.hpp"
#include "scheme/blocks/bloom.hpp"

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

FToken token_of(const Ecnt& ecnt) { return leading<FToken>(ecnt); }

void ask_for(Script& script, const Entry& entry, const Ecnt& ecnt) {
  script.add(Tokens{script.last.r, {token_of(ecnt)}}, Rows{{{entry.addr, first_points(1)}}});
  script.add(Probes{{script.opening(script.last.batch, {0})}});
}

Frames near_misses(Profile profile, Random& random) {
  Script script(profile, kCapacity, random);
  std::vector<Entry> entries = script.entries(33);
  std::vector<Ecnt> C(33, script.ecnts(1).front());
  for (std::size_t byte = 0; byte < 32; ++byte) {
    entries[byte].addr = changed_at(entries.back().addr, byte);
    C[byte] = changed_at(C.back(), byte);
  }
  for (const std::size_t stored : {1U, 33U}) {
    script.update(wire::slice(entries, 33 - stored, 33), wire::slice(C, 33 - stored, 33));
    for (std::size_t i = 0; i < 33; ++i) ask_for(script, entries[i], C[i]);
  }
  script.add(script.next(0, 0));
  script.hello();
  for (std::size_t byte = 0; byte < 16; ++byte) {
    const Cell K_0{};
    script.add(wire::Hello{changed_at(script.param.vault, byte)}, wire::Hello{script.param.vault},
               Tokens{changed_at(script.last.r, byte), {FToken{}}},
               wire::Begin{script.last.batch, 0, 0, changed_at(script.last.r, byte)},
               wire::Begin{script.last.batch + 1, 0, 0, changed_at(script.next_r, byte)},
               Rows{{{entries[0].addr, {}}}},
               Probes{{{K_0, crypto::sym_enc(K_0, changed_at(Cell{}, byte)), {}}}});
  }
  return std::move(script.frames);
}

Frames high_bits(Profile profile, Random& random) {
  Frames setups;
  for (unsigned bit = profile == Profile::paper ? 24 : 0; bit < 32; ++bit)
    setups.push_back(Script::frame_of(wire::Setup{{{}, profile, (1U << bit) + bit / 24}}));
  Script script(profile, kCapacity, random, std::move(setups));
  const std::vector<Entry> entries = script.entries(2);
  script.update(entries, {});
  for (unsigned bit = 1; bit < 32; ++bit) {
    const std::uint32_t high = 1U << bit;
    script.add(wire::Begin{2 + high, 0, 0, script.next_r},
               wire::Begin{1 + high, 0, 0, script.last.r}, script.next(0, 1 + high),
               Rows{{{entries[0].addr, {}}}});
    script.add(Probes{{script.opening(1, {1 + high})}});
    if (bit >= 24) script.add(script.next(1 + high, 0));
    // A list whose count has the bit.
    script.add(Tokens{script.last.r, {FToken{}}});
    std::ranges::copy(big_endian(1 + high), script.frames.back().end() - 68);
  }
  script.add(script.next(UINT32_MAX, 0), script.next(0, UINT32_MAX));
  script.hello();
  return std::move(script.frames);
}

Frames zeros_and_ones(Profile profile, Random& random) {
  Script script(profile, kCapacity, random);
  script.update({}, {});
  for (const std::uint8_t byte : Bytes{0, 0xff, 0}) {
    const Bytes filled(64, byte);
    const wire::Begin other = script.next(0, 0);
    script.next_r = leading<Nonce>(filled);
    script.add(script.next(0, 0), wire::Ok{}, other);
    script.hello();
    const Entry entry{leading<Address>(filled), leading<Value>(filled), {{1}}};
    ask_for(script, entry, leading<Ecnt>(filled));
    script.update({entry}, {leading<Ecnt>(filled)});
    ask_for(script, entry, leading<Ecnt>(filled));
  }
  return std::move(script.frames);
}

Frames repeated_items(Profile profile, Random& random) {
  Script script(profile, kCapacity, random);
  std::vector<Entry> entries = script.entries(2);
  const Ecnt ecnt = script.ecnts(1).front();
  entries[1].addr = entries[0].addr;
  const Entry& entry = entries[0];
  for (const std::vector<Entry>& batch :
       {entries, {entries[1], entry}, {entry}, {entry, entry}, {entry, entries[1], entry}, {}}) {
    script.update(batch, {ecnt});
    ask_for(script, entry, ecnt);
  }
  const Point g = first_points(1).front();
  for (const std::size_t count : {2U, 63U, 64U, 65U}) {
    script.add(Tokens{script.last.r, std::vector(count, token_of(ecnt))},
               Rows{{{entry.addr, std::vector(count, g)}}});
  }
  script.add(Rows{{{entry.addr, {g, g}}, {entry.addr, {g}}}},
             Rows{{{entry.addr, {g, g}}, {entry.addr, first_points(2)}}});
  script.add(Probes{std::vector(2, script.opening(script.last.batch - 1, {1}))});
  // Two counters with one prefix, or out of order by one byte, in one frame and in two.
  for (const std::size_t byte : {0U, 8U, 16U, 31U, 32U, 63U}) {
    const Ecnt other = changed_at(ecnt, byte);
    for (const auto& [a, b] :
         {std::pair(ecnt, other), std::pair(other, ecnt), std::pair(ecnt, ecnt)}) {
      script.add(script.next(0, 2), wire::Counts{{a, b}}, wire::Ok{}, script.next(0, 2),
                 wire::Counts{{a}}, wire::Counts{}, wire::Counts{{b}}, wire::Ok{});
    }
  }
  return std::move(script.frames);
}

Frames every_refusal(Profile profile, Random& random) {
  const Parameters abandoned{{{1}}, profile, profile == Profile::paper ? 1U : 0U};
  Script script(profile, kCapacity, random,
                {Script::frame_of(wire::Setup{abandoned}), Script::frame_of(wire::Cells{{Cell{}}}),
                 Script::frame_of(wire::Ok{})});
  const std::vector<Entry> entries = script.entries(2);
  const std::vector<Ecnt> C = script.ecnts(2);
  script.update({entries[0]}, {C[0]});
  Frames faults{{},
                Script::frame_of(wire::Ok{}),
                Script::frame_of(wire::Hello{abandoned.vault}),
                Script::frame_of(wire::Setup{{script.param.vault, Profile::paper, 1}}),
                Script::frame_of(wire::Setup{{script.param.vault, Profile::repaired, 0}}),
                Script::frame_of(wire::Begin{9, 0, 0, {}}),
                Script::frame_of(wire::Entries{entries}),
                Script::frame_of(wire::Counts{C}),
                Script::frame_of(wire::Cells{std::vector<Cell>(filter_size(kCapacity) + 1)}),
                Script::frame_of(wire::Cells{std::vector<Cell>(wire::kMaxFrameBytes / 16)}),
                Script::frame_of(wire::Commit{}),
                Script::frame_of(Tokens{}),
                Script::frame_of(Rows{{{}}}),
                Script::frame_of(Probes{{{}, {}}})};
  for (MalformedFrame& malformed : malformed_frames()) faults.push_back(std::move(malformed.frame));
  for (const Bytes& fault : faults) {
    script.add(script.next(1, 1), wire::Entries{{entries[1]}}, wire::Counts{{C[1]}},
               wire::Cells{{Cell{}}});
    script.frames.push_back(fault);
    script.add(wire::Entries{}, Rows{{{entries[0].addr, {}}}});
    script.frames.push_back(fault);
    script.add(Probes{{{}}});
    for (const std::size_t i : {0U, 1U}) ask_for(script, entries[i], C[i]);
  }
  script.update(script.entries(kCapacity - 1), {});
  script.add(script.next(1, 0));
  script.hello();
  return std::move(script.frames);
}

Frames two_filters(Profile profile, Random& random) {
  Script script(profile, kCapacity, random);
  std::array<Row, 3> rows;
  for (const std::uint32_t batch : {1U, 2U}) {
    const std::vector<Entry> entries = script.entries(batch == 1 ? 1 : 100);
    script.update(entries, {});
    rows.at(batch) = {entries[0].addr, first_points(2)};
  }
  for (const auto& [one, other] : {std::pair(1U, 2U), std::pair(2U, 1U)}) {
    for (const Position l : {script.m(1) - 1, script.m(1), script.m(2) - 1, script.m(2)}) {
      const Probe at_edge = script.opening(one, {l, 0});
      const Probe plain = script.opening(other, {0});
      script.add(Rows{{rows.at(one), rows.at(other)}}, Probes{{at_edge, plain}},
                 Rows{{rows.at(other), rows.at(one)}}, Probes{{plain, at_edge}});
    }
  }
  return std::move(script.frames);
}

Frames many_batches(Profile profile, Random& random) {
  Script script(profile, kManyBatches, random);
  const std::vector<Entry> entries = script.entries(kManyBatches);
  const Ecnt ecnt = script.ecnts(1).front();
  for (const Entry& entry : entries) script.update({entry}, {ecnt});
  for (const std::size_t i : {0U, 255U, kManyBatches - 1}) ask_for(script, entries[i], ecnt);
  script.hello();
  return std::move(script.frames);
}

Frames large_batch(Profile profile, Random& random) {
  Script script(profile, kLargeBatch, random);
  const std::vector<Entry> entries = script.entries(kLargeBatch);
  const std::vector<Ecnt> C = script.ecnts(kLargeBatch);
  script.update(entries, C);
  script.hello();
  script.add(Tokens{script.last.r, {token_of(C.front()), token_of(C.back())}});
  for (const std::size_t x_terms : {0U, 1U, 63U}) {
    const std::vector<Point> xtokens = first_points(x_terms);
    Rows rows;
    Probes probes;
    for (Position j = 0; j < wire::rows_per_frame(x_terms); ++j) {
      rows.rows.push_back({entries[j % 2 == 0 ? j : kLargeBatch - j].addr, xtokens});
      probes.sBFList.push_back(script.opening(1, {j, script.m(1) - 1 - j}));
    }
    script.add(rows, probes);
  }
  // The longest frame of probes within the limit, and the shortest past it.
  const std::size_t most = (wire::kMaxFrameBytes - wire::encode(Probes{{{}}}).size()) / 4;
  for (const std::size_t count : {most, most + 1}) {
    std::vector<Position> S(count);
    std::iota(S.begin(), S.end(), 0);
    script.add(Rows{{{entries[0].addr, {}}}}, Probes{{script.opening(1, std::move(S))}});
  }
  return std::move(script.frames);
}

}  // namespace

NamedConversations edge_conversations(Profile profile, Random& random) {
  return {
      {"values that differ in one byte", near_misses(profile, random)},
      {"numbers with a high bit", high_bits(profile, random)},
      {"values of all zeros or ones", zeros_and_ones(profile, random)},
      {"repeated items", repeated_items(profile, random)},
      {"each refusal in a batch and in a search", every_refusal(profile, random)},
      {"rows of two batches", two_filters(profile, random)},
      {"the largest capacity", {Script::frame_of(wire::Setup{{{}, profile, wire::kMaxTriples}})}},
      {"many batches", many_batches(profile, random)},
      {"a large batch", large_batch(profile, random)}};
}

}  // namespace espcks::audit
