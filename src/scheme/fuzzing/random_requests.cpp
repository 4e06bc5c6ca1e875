#include "scheme/fuzzing/random_requests.hpp"

#include "scheme/fuzzing/samples.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

using scheme::Address;
using scheme::Ecnt;

constexpr std::size_t kRowsReadBack = 4;
constexpr std::size_t kCountsReadBack = 16;

template <class Item>
std::vector<Item> last_of(const std::vector<Item>& items, std::size_t most) {
  return wire::slice(items, items.size() - std::min(items.size(), most), items.size());
}

}  // namespace

std::uint32_t RandomRequests::usually(std::size_t usual, const std::vector<std::size_t>& limits) {
  return static_cast<std::uint32_t>(is_rare() ? random_.pick(limits) : usual);
}

scheme::Scalar RandomRequests::scalar() {
  // The smallest and the largest: 1, and the group's order less 1.
  static const std::array kEnds{
      scheme::Scalar{{1}},
      leading<scheme::Scalar>(
          from_hex("ecd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010"))};
  if (is_rare()) return random_.pick(kEnds);
  return crypto::to_scalar(random_.draw<std::array<std::uint8_t, 64>>());
}

/// In one frame or in two, of which either may be empty.
template <class Message, class Item>
void RandomRequests::append_list(Frames& frames, const std::vector<Item>& items) {
  const std::size_t cut = random_.below(3) == 2 ? random_.below(items.size() + 1) : items.size();
  frames.push_back(wire::encode(Message{wire::slice(items, 0, cut)}));
  if (cut < items.size()) {
    frames.push_back(wire::encode(Message{wire::slice(items, cut, items.size())}));
  }
}

Frames RandomRequests::with_filter(Frames frames, std::uint32_t triples) {
  append_list<wire::Cells>(frames, random_.draw_many<scheme::Cell>(scheme::filter_size(triples)));
  frames.push_back(wire::encode(wire::Commit{}));
  return frames;
}

Frames RandomRequests::setup(scheme::Parameters param) {
  const bool has_filter = param.profile == scheme::Profile::paper;
  const std::uint32_t capacity = param.capacity;
  // Only one Setup succeeds, so half are given a fault.
  const std::uint64_t fault = random_.below(6);
  if (fault == 3) param.profile = scheme::Profile::odxt;
  if (fault == 4) param.capacity += 1;
  if (fault == 5) param.capacity = wire::kMaxTriples + 1;
  const Bytes first = wire::encode(wire::Setup{param});
  return has_filter ? with_filter({first}, capacity) : Frames{first, wire::encode(wire::Commit{})};
}

/// One in four has an address that was sent before, or that address with one bit changed.
scheme::Entry RandomRequests::entry() {
  scheme::Entry made{random_.draw<Address>(), random_.draw<scheme::Value>(), scalar()};
  if (addresses_.empty() || random_.below(4) < 3) return made;
  made.addr = random_.pick(addresses_);
  if (random_.below(3) == 2) made.addr[random_.pick(std::array{0U, 31U})] ^= 1U;
  return made;
}

/// Rarely, a counter has the prefix of an earlier batch's, two have equal or nearly equal prefixes,
/// or two are out of order.
std::vector<Ecnt> RandomRequests::ecnts(std::size_t count) {
  auto C = random_.draw_many<Ecnt>(count);
  if (count > 0 && !ecnts_.empty() && is_rare()) {
    std::ranges::copy(leading<scheme::Prefix>(random_.pick(ecnts_)), C[0].begin());
  }
  if (count > 1 && is_rare()) {
    std::copy_n(C[0].begin(), sizeof(scheme::Prefix) - random_.below(2), C[1].begin());
  }
  std::sort(C.begin(), C.end());
  if (count > 1 && is_rare()) std::swap(C[0], C[1]);
  return C;
}

Frames RandomRequests::update(const wire::State& state) {
  const bool is_paper = state.param.profile == scheme::Profile::paper;
  const std::size_t room = is_paper ? state.param.capacity - state.entries : 64;
  const std::uint32_t triples =
      usually(std::min<std::size_t>(random_.below(4), room), {room, room + 1});
  const std::size_t total = state.entries + triples;
  const std::uint32_t keywords =
      usually(std::min<std::size_t>(random_.below(5), total), {total, total + 1});
  auto r = state.claimed ? state.claim : random_.draw<scheme::Nonce>();
  if (is_rare()) r = random_.pick(std::array{state.r, random_.draw<scheme::Nonce>()});
  const std::uint32_t announced = usually(triples, {wire::kMaxTriples, wire::kMaxTriples + 1});
  Frames frames{wire::encode(wire::Begin{state.batch + 1, announced, keywords, r})};

  std::vector<scheme::Entry> entries(triples);
  std::ranges::generate(entries, [&] { return entry(); });
  if (triples > 1 && random_.below(4) == 3) entries.back().addr = entries.front().addr;
  append_list<wire::Entries>(frames, entries);
  append_list<wire::Counts>(frames, ecnts(keywords));
  frames = with_filter(std::move(frames), is_paper ? state.param.capacity : triples);
  // The server takes a batch's lists in any order.
  if (is_rare()) std::rotate(frames.begin() + 1, frames.begin() + 2, frames.end() - 1);
  return frames;
}

scheme::Tokens RandomRequests::tokens(store::Database& database) {
  const std::size_t terms = usually(1 + random_.below(3), {0, 64, 65});
  scheme::Tokens made{database.state().r, random_.draw_many<scheme::FToken>(terms)};
  if (is_rare()) made.r = begins_.empty() ? random_.draw<scheme::Nonce>() : random_.pick(begins_).r;
  for (scheme::FToken& token : made.T) {
    if (database.count_of_ecnts() == 0 || random_.below(4) == 3) continue;
    const Ecnt ecnt = database.ecnt_at(random_.below(database.count_of_ecnts()));
    // A token finds its counter if they share the whole prefix, and must not if they share less.
    std::copy_n(ecnt.begin(), usually(sizeof(scheme::Prefix), {8, 31}), token.begin());
  }
  return made;
}

/// Most probes match. A few have a position past the filter, or one bit changed in d0 or d1.
scheme::Probe RandomRequests::probe(store::Database& database, const Address& addr) {
  const auto stored = database.find(addr);
  const auto K_0 = random_.draw<scheme::Cell>();
  scheme::Probe made{K_0, crypto::sym_enc(K_0, {}), {}};
  if (!stored) return made;
  const std::uint32_t filter = scheme::filter_of(database.state().param, stored->batch);
  const scheme::Position m = database.count_of_cells(filter);
  for (std::size_t left = (2 + random_.below(4)) % 4; left > 0; --left) {
    const std::size_t any = random_.below(m);
    const scheme::CellPlace place{filter, usually(any, {0, m - 1, m, any + (1U << 20U)})};
    made.S.push_back(place.l);
    if (place.l < m) made.d0 = masked(made.d0, database.cells_at({&place, 1}).front());
  }
  if (is_rare()) made.d0.back() ^= 1U;
  if (is_rare()) made.d1 = crypto::sym_enc(K_0, {{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}});
  return made;
}

Frames RandomRequests::search(store::Database& database) {
  std::vector<Address> known = addresses_;
  if (!is_rare()) std::erase_if(known, [&](const Address& addr) { return !database.find(addr); });
  const std::size_t width = usually(random_.below(3), {63, 64});
  scheme::Rows rows;
  scheme::Probes probes;
  for (std::size_t left = known.empty() ? 0 : usually(1 + random_.below(3), {0}); left > 0;
       --left) {
    scheme::Row& row = rows.rows.emplace_back(scheme::Row{random_.pick(known), {}});
    row.xtokens.resize(usually(width, {width, width + 1}));
    // Fresh points would take most of a run's time.
    static const std::vector<scheme::Point> kPoints = first_points(128);
    std::size_t next = random_.below(kPoints.size());
    for (scheme::Point& xtoken : row.xtokens) xtoken = kPoints.at(next++ % kPoints.size());
    probes.sBFList.push_back(probe(database, row.saddr));
  }
  if (is_rare()) probes.sBFList.resize(random_.below(4));
  return {wire::encode(wire::Hello{database.state().param.vault}), wire::encode(tokens(database)),
          wire::encode(rows), wire::encode(probes)};
}

Frames RandomRequests::untimely_requests(const wire::State& state) {
  Frames frames{wire::encode(wire::Hello{state.param.vault}),
                wire::encode(wire::Setup{state.param}),
                wire::encode(wire::Begin{state.batch, 0, 0, state.r}),
                wire::encode(wire::Begin{state.batch, wire::kMaxTriples + 1, ~0U, state.r})};
  if (!begins_.empty()) frames.push_back(wire::encode(random_.pick(begins_)));
  return frames;
}

void RandomRequests::remember(ByteView request) {
  if (!wire::is<wire::Begin, wire::Entries, wire::Counts>(request)) return;
  const wire::Message message = decoded_if_valid(request).value_or(wire::Ok{});
  if (const auto* begin = std::get_if<wire::Begin>(&message)) begins_.push_back(*begin);
  if (const auto* list = std::get_if<wire::Entries>(&message)) {
    for (const scheme::Entry& sent : list->entries) addresses_.push_back(sent.addr);
  }
  if (const auto* list = std::get_if<wire::Counts>(&message)) {
    std::ranges::copy(list->ecnts, std::back_inserter(ecnts_));
  }
}

Frames RandomRequests::read_back(store::Database& database) {
  Frames frames;
  const std::size_t fresh =
      addresses_.size() - std::exchange(addresses_read_back_, addresses_.size());
  const bool has_counts = std::exchange(ecnts_read_back_, ecnts_.size()) < ecnts_.size();
  for (const Address& addr : last_of(addresses_, std::min(fresh, kRowsReadBack))) {
    static const scheme::Point g = crypto::power_of_g({{1}});
    frames.push_back(wire::encode(scheme::Rows{{{addr, {g}}}}));
    if (database.find(addr))
      frames.push_back(wire::encode(scheme::Probes{{probe(database, addr)}}));
  }
  if (ecnts_.empty() || (!has_counts && fresh == 0)) return frames;
  scheme::Tokens asked{database.state().r, {}};
  for (const Ecnt& ecnt : last_of(ecnts_, kCountsReadBack))
    asked.T.push_back(leading<scheme::FToken>(ecnt));
  frames.push_back(wire::encode(asked));
  return frames;
}

}  // namespace espcks::audit
