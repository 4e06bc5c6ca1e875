// The checks on Setup and Update, which are Algorithms 1 and 2.
#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "tools/gate/client/checker.hpp"
#include "tools/gate/client/list_matching.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;
using Use = RandomValue::Use;

/// A list that was cut short is compared as far as it came.
template <class Item>
std::vector<Item> due_so_far(const RequestReader& requests, const std::vector<Item>& expected,
                             std::size_t received) {
  return wire::slice(
      expected, 0, requests.is_cut_here() ? std::min(received, expected.size()) : expected.size());
}

}  // namespace

bool ClientChecker::setup(RequestReader& requests, Profile profile, std::uint32_t capacity,
                          const ReportedKeys& keys) {
  begin_step();
  const auto* setup = requests.take<wire::Setup>("A1.11");
  if (setup == nullptr) return false;
  param_ = {setup->param.vault, profile, capacity};
  if (!departures_.compare(wire::Setup{param_}, *setup)) return false;
  st_ = setup_state(param_);
  if (keys.empty()) {
    check_cell_count(requests);
    return false;
  }
  record_choice(Use::vault_id, "the vault id", param_.vault);
  if (!adopt_keys(keys)) return false;
  check_cells(requests, "A1.8");
  return requests.take<wire::Commit>("A1.11") != nullptr && requests.finish(param_.vault);
}

bool ClientChecker::adopt_keys(const ReportedKeys& keys) {
  Bytes all_keys;
  for (const auto& [name, key] : keys) {
    if (key.size() != MasterKey::kSize) {
      departures_.note(
          wrong_length("keys", concat(name, " byte"), "A1.4-7", MasterKey::kSize, key.size()));
      return false;
    }
    record_choice(Use::key, name, key);
    all_keys.insert(all_keys.end(), key.begin(), key.end());
  }
  sk_ = wire::from_bytes<Keys>(all_keys);
  return true;
}

// Without the keys, only the number of Setup's cells can be checked.
void ClientChecker::check_cell_count(RequestReader& requests) {
  const std::size_t sent = requests.take_list(&wire::Cells::cells).size();
  if (sent > st_.BF.size() || (sent < st_.BF.size() && !requests.is_cut_here())) {
    departures_.note(wrong_length("Cells", "cell", "A1.8", st_.BF.size(), sent));
  }
}

bool ClientChecker::update(RequestReader& requests, std::span<const Triple> triples,
                           const DocumentNames& names) {
  begin_step();
  requests.take_hellos(param_.vault);
  const auto* taken = requests.take<wire::Begin>("A2.26");
  if (taken == nullptr) return false;
  const wire::Begin& begin = *taken;
  nonces_.push_back(begin.r);
  record_choice(Use::r, "r", begin.r);
  const Update expected = scheme::update(sk_, param_, st_, triples, begin.r, workers_);
  for (const Triple& triple : triples) rows_[triple.w].push_back({triple.op, triple.id});
  const auto explain_size = [&](Departure& departure) {
    if (departure.field == "triples") {
      departure.add_remark(concat("it announces ", begin.triples, " for ", triples.size(), "; ",
                                  explain_triples(requests, triples, names)));
    } else if (departure.field == "keywords") {
      departure.add_remark(concat("it announces ", begin.keywords, " for ", expected.C.size(), "; ",
                                  explain_keywords(requests, triples)));
    }
  };
  departures_.compare(wire::Begin{st_.batch, static_cast<std::uint32_t>(triples.size()),
                                  static_cast<std::uint32_t>(expected.C.size()), begin.r},
                      begin, explain_size);
  check_entries(requests, expected.entries);
  check_counts(requests, expected.C);
  check_cells(requests, "A2.25");
  return requests.take<wire::Commit>("A2.26") != nullptr && requests.finish(param_.vault);
}

void ClientChecker::record_choice(Use use, std::string_view name, ByteView value) {
  choices_.values.push_back(
      {use, name, choices_.steps.size() - 1, Bytes(value.begin(), value.end())});
}

void ClientChecker::check_entries(RequestReader& requests, const std::vector<Entry>& expected) {
  const auto received = requests.take_list(&wire::Entries::entries);
  const auto matched = match_lists(expected, received, &Entry::addr);
  const auto name_triple = [&](Departure& departure) {
    Prfs F(sk_);
    for (const auto& [w, rows] : rows_) {
      for (std::size_t c = 1; c <= rows.size() && departure.item != 0; ++c) {
        if (F.address(w, c) != matched.items[departure.item - 1].addr) continue;
        departure.add_remark(concat("for ", in_quotes(w), " with the counter ", c));
      }
    }
  };
  departures_.compare(wire::Entries{due_so_far(requests, matched.items, received.size())},
                      wire::Entries{received}, name_triple);
  matched.check_order(departures_, "Entries", "A2.26", &Entry::addr);
}

void ClientChecker::check_counts(RequestReader& requests, const std::vector<Ecnt>& expected) {
  const auto received = requests.take_list(&wire::Counts::ecnts);
  const auto matched = match_lists(expected, received, leading<Prefix>);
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
  departures_.compare(wire::Counts{due_so_far(requests, matched.items, received.size())},
                      wire::Counts{received}, name_keyword);
  matched.check_order(departures_, "Counts", "A2.24", leading<Prefix>);
}

void ClientChecker::check_cells(RequestReader& requests, std::string_view line) {
  const auto received = requests.take_list(&wire::Cells::cells);
  const auto expected = encrypt_filter(sk_, param_, st_, 0, st_.BF.size());
  const auto name_cause = [&](Departure& departure) {
    departure.line = line;
    if (departure.item == 0) return;
    // If the cell is right for the other bit, the mistake is in the filter and not in SHVE.Enc.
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
  departures_.compare(wire::Cells{due_so_far(requests, expected, received.size())},
                      wire::Cells{received}, name_cause);
}

}  // namespace espcks::audit
