#include "audit/run/conversations.hpp"

namespace espcks::audit {
namespace {

using crypto::Random;

bool is_rare(Random& random) { return random.below(12) == 0; }

std::uint32_t mostly(std::size_t usual, const std::vector<std::size_t>& limits, Random& random) {
  return static_cast<std::uint32_t>(is_rare(random) ? random.pick(limits) : usual);
}

scheme::Scalar random_scalar(Random& random) {
  auto scalar = random.draw<scheme::Scalar>();
  scalar.front() |= 1U;
  scalar.back() &= 0x0fU;
  return scalar;
}

/// In one frame or in two, of which either may be empty.
template <class Message, class Item>
void append_list(std::vector<Bytes>& frames, const std::vector<Item>& items, Random& random) {
  const std::size_t cut = random.below(3) == 0 ? random.below(items.size() + 1) : items.size();
  frames.push_back(wire::encode(Message{wire::slice(items, 0, cut)}));
  if (cut < items.size()) {
    frames.push_back(wire::encode(Message{wire::slice(items, cut, items.size())}));
  }
}

std::vector<Bytes> with_filter(std::vector<Bytes> frames, std::uint32_t triples, Random& random) {
  append_list<wire::Cells>(frames, random.draw_many<scheme::Cell>(scheme::filter_size(triples)),
                           random);
  frames.push_back(wire::encode(wire::Commit{}));
  return frames;
}

std::vector<Bytes> random_update(const wire::State& state, Random& random) {
  const bool is_paper = state.param.profile == scheme::Profile::paper;
  const std::size_t room = is_paper ? state.param.capacity - state.entries : 64;
  const std::uint32_t triples =
      mostly(std::min<std::size_t>(random.below(4), room), {room, room + 1}, random);
  const std::size_t total = state.entries + triples;
  const std::uint32_t keywords =
      mostly(std::min<std::size_t>(random.below(5), total), {total, total + 1}, random);
  const auto r = state.claimed && !is_rare(random) ? state.claim : random.draw<scheme::Nonce>();
  const std::uint32_t announced =
      mostly(triples, {wire::kMaxTriples, wire::kMaxTriples + 1}, random);
  std::vector<Bytes> frames{wire::encode(wire::Begin{state.batch + 1, announced, keywords, r})};

  std::vector<scheme::Entry> entries(triples);
  for (scheme::Entry& entry : entries) {
    entry = {random.draw<scheme::Address>(), random.draw<scheme::Value>(), random_scalar(random)};
  }
  append_list<wire::Entries>(frames, entries, random);
  auto ecnts = random.draw_many<scheme::Ecnt>(keywords);
  if (keywords > 1 && is_rare(random)) {
    std::copy_n(ecnts[0].begin(), sizeof(scheme::Prefix) - random.below(2), ecnts[1].begin());
  }
  std::sort(ecnts.begin(), ecnts.end());
  append_list<wire::Counts>(frames, ecnts, random);
  return with_filter(std::move(frames), is_paper ? state.param.capacity : triples, random);
}

scheme::Tokens random_tokens(store::Database& database, Random& random) {
  const std::size_t terms = mostly(1 + random.below(3), {0, 64, 65}, random);
  scheme::Tokens tokens{database.state().r, random.draw_many<scheme::FToken>(terms)};
  for (scheme::FToken& token : tokens.T) {
    if (database.count_of_ecnts() == 0 || random.below(4) == 0) continue;
    const scheme::Ecnt ecnt = database.ecnt_at(random.below(database.count_of_ecnts()));
    std::copy_n(ecnt.begin(), mostly(sizeof(scheme::Prefix), {8, 31}, random), token.begin());
  }
  return tokens;
}

/// One that opens, unless it has a position past the filter.
scheme::Probe random_probe(store::Database& database, const scheme::Address& addr, Random& random) {
  const std::uint32_t filter = scheme::filter_of(
      database.state().param, database.find(addr).value_or(scheme::Stored{}).batch);
  const scheme::Position m = database.count_of_cells(filter);
  const auto K_0 = random.draw<scheme::Cell>();
  scheme::Probe probe{K_0, crypto::sym_enc(K_0, {}), {}};
  for (std::size_t left = random.below(4); left > 0; --left) {
    const scheme::CellPlace place{filter, mostly(random.below(m), {0, m - 1, m}, random)};
    probe.S.push_back(place.l);
    if (place.l < m) probe.d0 = masked(probe.d0, database.cells_at({&place, 1}).front());
  }
  return probe;
}

std::vector<Bytes> random_search(store::Database& database,
                                 const std::vector<scheme::Address>& addresses, Random& random) {
  const std::size_t width = mostly(random.below(3), {63, 64}, random);
  scheme::Rows rows;
  scheme::Probes probes;
  for (std::size_t left = addresses.empty() ? 0 : mostly(1 + random.below(3), {0}, random);
       left > 0; --left) {
    scheme::Row& row = rows.rows.emplace_back(scheme::Row{random.pick(addresses), {}});
    row.xtokens.resize(mostly(width, {width, width + 1}, random));
    for (scheme::Point& xtoken : row.xtokens) xtoken = crypto::power_of_g(random_scalar(random));
    probes.sBFList.push_back(random_probe(database, row.saddr, random));
  }
  if (is_rare(random)) probes.sBFList.resize(random.below(4));
  return {wire::encode(random_tokens(database, random)), wire::encode(rows), wire::encode(probes)};
}

void change_bytes(Bytes& frame, Random& random) {
  if (frame.empty()) return;
  // Half of the changes fall on the first bytes, where the counts and numbers are.
  const std::size_t reach = random.below(2) == 0 ? 24 : frame.size();
  const std::size_t at = random.below(std::min(reach, frame.size()));
  const auto write = [&](std::size_t offset, ByteView bytes) {
    frame.resize(std::max(frame.size(), offset + bytes.size()));
    std::ranges::copy(bytes, frame.data() + offset);
  };
  const std::uint32_t limit = wire::kMaxTriples;
  switch (random.below(8)) {
    case 0: return frame.resize(at);
    case 1: return frame.resize(frame.size() + 1 + random.below(4));
    case 2: {
      const std::uint32_t number = random.pick(std::array{0U, 1U, 2U, limit, limit + 1, ~0U});
      return write(2 + 4 * random.below(5), big_endian(number));
    }
    case 3:  // Scalars and points end their frames.
      return write(frame.size() - std::min<std::size_t>(frame.size(), 32),
                   Bytes(32, random.pick(Bytes{0, 0x10, 0x7e, 0xfe})));
    case 4: frame[at] += random.pick(Bytes{1, 0xff}); return;
    default: frame[at] ^= static_cast<std::uint8_t>(1U << random.below(8));
  }
}

}  // namespace

std::vector<Bytes> random_setup(scheme::Profile profile, Random& random) {
  const bool is_paper = profile == scheme::Profile::paper;
  scheme::Parameters param{random.draw<scheme::VaultId>(), profile, is_paper ? 200U : 0U};
  // Only one Setup succeeds, so most are given a fault.
  const std::uint64_t fault = random.below(4);
  if (fault == 0) param.profile = scheme::Profile::odxt;
  if (fault == 1) param.capacity = wire::kMaxTriples + 1;
  if (fault == 2) param.capacity += 1;
  const Bytes setup = wire::encode(wire::Setup{param});
  if (is_paper) return with_filter({setup}, 200, random);
  return {setup, wire::encode(wire::Commit{})};
}

std::vector<Bytes> random_conversation(store::Database& database,
                                       const std::vector<scheme::Address>& addresses,
                                       Random& random) {
  return random.below(2) == 0 ? random_update(database.state(), random)
                              : random_search(database, addresses, random);
}

void mutate(std::vector<Bytes>& frames, const std::vector<Bytes>& others, Random& random) {
  const auto any_place = [&] {
    return frames.begin() + static_cast<std::ptrdiff_t>(random.below(frames.size()));
  };
  const auto place = any_place();
  switch (random.below(8)) {
    case 0:
      if (frames.size() > 1) frames.erase(place);
      return;
    case 1: return std::iter_swap(place, any_place());
    case 2: frames.insert(place + 1, random.pick(frames)); return;
    case 3:
    case 4: {
      const Bytes other = random.pick(others);
      frames.insert(place + static_cast<std::ptrdiff_t>(random.below(2)), other);
      return;
    }
    default: change_bytes(*place, random);
  }
}

}  // namespace espcks::audit
