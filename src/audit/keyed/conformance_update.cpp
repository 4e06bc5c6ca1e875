// Algorithms 1 and 2.
#include "audit/keyed/conformance.hpp"
#include "audit/keyed/line_up.hpp"
#include "scheme/base/text.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;
using Use = Drawn::Use;

/// A list that was cut short is compared as far as it came.
template <class Item>
std::vector<Item> due_so_far(const Conversation& talk, const std::vector<Item>& expected,
                             std::size_t received) {
  return wire::slice(expected, 0,
                     talk.is_cut_here() ? std::min(received, expected.size()) : expected.size());
}

}  // namespace

void Conformance::setup(Conversation& talk, Profile profile, std::uint32_t capacity,
                        const NamedKeys& keys) {
  begin_step();
  const wire::Setup& setup = talk.take<wire::Setup>("A1.11");
  param_ = {setup.param.vault, profile, capacity};
  if (!departures_.compare(wire::Setup{param_}, setup)) throw Conversation::Lost();
  st_ = setup_state(param_);
  if (keys.empty()) {  // only the number of cells can be checked
    const std::size_t sent = talk.take_list(&wire::Cells::cells, wire::kCellsPerFrame).size();
    if (sent > st_.BF.size() || (sent < st_.BF.size() && !talk.is_cut_here())) {
      departures_.note(wrong_length("Cells", "cell", "A1.8", st_.BF.size(), sent));
    }
    throw Conversation::Lost();
  }
  drew(Use::vault_id, "the vault id", param_.vault);
  Bytes all_keys;
  for (const auto& [name, key] : keys) {
    if (key.size() != MasterKey::kSize) {
      departures_.note(
          wrong_length("keys", concat(name, " byte"), "A1.4-7", MasterKey::kSize, key.size()));
      throw Conversation::Lost();
    }
    drew(Use::key, name, key);
    all_keys.insert(all_keys.end(), key.begin(), key.end());
  }
  sk_ = wire::from_bytes<Keys>(all_keys);
  check_cells(talk, "A1.8");
  talk.take<wire::Commit>("A1.11");
  talk.finish(param_.vault);
}

void Conformance::update(Conversation& talk, std::span<const Triple> triples, const Names& names) {
  begin_step();
  talk.take_hellos(param_.vault);
  const wire::Begin& begin = talk.take<wire::Begin>("A2.26");
  nonces_.push_back(begin.r);
  drew(Use::r, "r", begin.r);
  const Update expected = scheme::update(sk_, param_, st_, triples, begin.r, workers_);
  for (const Triple& triple : triples) rows_[triple.w].emplace_back(triple.op, triple.id);
  const auto explain_size = [&](Departure& departure) {
    if (departure.field == "triples") {
      departure.add_remark(concat("it announces ", begin.triples, " for ", triples.size(), "; ",
                                  explain_triples(talk, triples, names)));
    } else if (departure.field == "keywords") {
      departure.add_remark(concat("it announces ", begin.keywords, " for ", expected.C.size(), "; ",
                                  explain_keywords(talk, triples)));
    }
  };
  departures_.compare(wire::Begin{st_.batch, static_cast<std::uint32_t>(triples.size()),
                                  static_cast<std::uint32_t>(expected.C.size()), begin.r},
                      begin, explain_size);
  check_entries(talk, expected.entries);
  check_counts(talk, expected.C);
  check_cells(talk, "A2.25");
  talk.take<wire::Commit>("A2.26");
  talk.finish(param_.vault);
}

void Conformance::drew(Use use, std::string_view name, ByteView value) {
  draws_.values.push_back({use, name, draws_.steps.size() - 1, Bytes(value.begin(), value.end())});
}

void Conformance::check_entries(Conversation& talk, const std::vector<Entry>& expected) {
  const auto received = talk.take_list(&wire::Entries::entries, wire::kEntriesPerFrame);
  const auto lined = line_up(expected, received, &Entry::addr);
  const auto name_triple = [&](Departure& departure) {
    Prfs F(sk_);
    for (const auto& [w, rows] : rows_) {
      for (std::size_t c = 1; c <= rows.size() && departure.item != 0; ++c) {
        if (F.address(w, c) != lined.items[departure.item - 1].addr) continue;
        departure.add_remark(concat("for ", in_quotes(w), " with the counter ", c));
      }
    }
  };
  departures_.compare(wire::Entries{due_so_far(talk, lined.items, received.size())},
                      wire::Entries{received}, name_triple);
  lined.check_order(departures_, "Entries", "A2.26", &Entry::addr);
}

void Conformance::check_counts(Conversation& talk, const std::vector<Ecnt>& expected) {
  const auto received = talk.take_list(&wire::Counts::ecnts, wire::kCountsPerFrame);
  const auto lined = line_up(expected, received, leading<Prefix>);
  const auto name_keyword = [&](Departure& departure) {
    if (departure.item == 0) return;
    const auto prefix = leading<Prefix>(departure.expected);
    departure.add_remark(prefix == leading<Prefix>(departure.received)
                             ? "the low half is not F_1 + F_2 + cnt"
                             : "the prefix is not that of F_1");
    for (const auto& [w, cnt] : st_.Cnt) {
      if (leading<Prefix>(lfka::token_gen({w}, sk_.K, nonces_.back()).at(0)) != prefix) continue;
      departure.add_remark(concat("for ", in_quotes(w), " with the count ", cnt));
    }
  };
  departures_.compare(wire::Counts{due_so_far(talk, lined.items, received.size())},
                      wire::Counts{received}, name_keyword);
  lined.check_order(departures_, "Counts", "A2.24", leading<Prefix>);
}

void Conformance::check_cells(Conversation& talk, std::string_view line) {
  const auto received = talk.take_list(&wire::Cells::cells, wire::kCellsPerFrame);
  const auto expected = encrypt_filter(sk_, param_, st_, 0, st_.BF.size());
  const auto name_cause = [&](Departure& departure) {
    departure.line = line;
    if (departure.item == 0) return;
    const auto l = static_cast<Position>(departure.item - 1);
    OwnerState flipped{.BF = st_.BF, .batch = st_.batch};
    flipped.BF.bytes()[l / 8] ^= static_cast<std::uint8_t>(1U << (l % 8));
    const bool has_other_bit = received[l] == encrypt_filter(sk_, param_, flipped, l, l + 1).at(0);
    if (has_other_bit && st_.batch > 0) departure.line = "A2.17-20";
    departure.add_remark(has_other_bit
                             ? concat("bit ", l, " of the filter should be ", st_.BF[l],
                                      "; the vectors list each xtag and its hinds")
                             : concat("it is no cell of position ", l, " under FILTERKEY(",
                                      filter_of(param_, st_.batch), ")"));
  };
  departures_.compare(wire::Cells{due_so_far(talk, expected, received.size())},
                      wire::Cells{received}, name_cause);
}

}  // namespace espcks::audit
