#include "tools/gate/server/conversation_builder.hpp"

#include "leakage/parties/client.hpp"
#include "scheme/blocks/bloom.hpp"
#include "support/text.hpp"

namespace espcks::audit {

using namespace espcks::scheme;

void ConversationBuilder::add_filter(std::size_t triples) {
  const std::size_t N = param.profile == Profile::paper ? param.capacity : triples;
  std::vector<Cell>& cells = filters_[filter_of(param, last.batch)];
  cells = random_.draw_many<Cell>(filter_size(static_cast<std::uint32_t>(N)));
  add_list<wire::Cells>(cells);
}

ConversationBuilder::ConversationBuilder(Profile profile, std::uint32_t capacity,
                                         crypto::Random& random, Script before)
    : script(std::move(before)),
      param{random.draw<VaultId>(), profile, capacity_for(profile, capacity)},
      next_r(random.draw<Nonce>()),
      random_(random) {
  checking("a valid Setup is accepted");
  add(wire::Setup{param});
  if (profile == Profile::paper) add_filter(0);
  add(wire::Commit{});
}

std::vector<Entry> ConversationBuilder::entries(std::size_t count) {
  std::vector<Entry> made(count);
  for (Entry& entry : made) {
    entry = {random_.draw<Address>(), random_.draw<Value>(),
             crypto::to_scalar(random_.draw<std::array<std::uint8_t, 64>>())};
  }
  return made;
}

std::vector<Ecnt> ConversationBuilder::ecnts(std::size_t count) {
  auto C = random_.draw_many<Ecnt>(count);
  std::sort(C.begin(), C.end());
  return C;
}

wire::Begin ConversationBuilder::next_begin(std::size_t triples, std::size_t keywords) const {
  return {last.batch + 1, static_cast<std::uint32_t>(triples), static_cast<std::uint32_t>(keywords),
          next_r};
}

void ConversationBuilder::update(const std::vector<Entry>& entries, std::vector<Ecnt> C) {
  last = next_begin(entries.size(), C.size());
  next_r = random_.draw<Nonce>();
  std::sort(C.begin(), C.end());
  checking(
      concat("a valid batch of ", counted(entries.size(), "entry", "entries"), " is accepted"));
  add(last);
  add_list<wire::Entries>(entries);
  add_list<wire::Counts>(C);
  add_filter(entries.size());
  add(wire::Commit{});
}

void ConversationBuilder::search_for(const Entry& entry, const Ecnt& ecnt, std::string_view when) {
  checking(concat(when, ", C is that of the last committed batch"));
  add(Tokens{last.r, {token_of(ecnt)}});
  checking(concat(when, ", an address has its last committed entry, or is unknown"));
  add(Rows{{{entry.addr, first_points(1)}}});
  add(Probes{{opening_probe(last.batch, {0})}});
}

Position ConversationBuilder::filter_cells(std::uint32_t batch) const {
  return static_cast<Position>(filters_.at(filter_of(param, batch)).size());
}

// A position past the filter's end is taken modulo its size. A server that does the same, where it
// should refuse, then reports a match.
Probe ConversationBuilder::opening_probe(std::uint32_t batch, std::vector<Position> S) {
  const std::vector<Cell>& cells = filters_.at(filter_of(param, batch));
  const auto K_0 = random_.draw<Cell>();
  Probe probe{K_0, crypto::sym_enc(K_0, {}), std::move(S)};
  for (const Position l : probe.S) probe.d0 = masked(probe.d0, cells[l % cells.size()]);
  return probe;
}

}  // namespace espcks::audit
