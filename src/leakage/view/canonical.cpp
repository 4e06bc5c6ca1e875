#include "leakage/view/canonical.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

using Lines = std::vector<std::string>;

Lines lines_of(const Shape& shape) {
  Lines lines;
  for (const auto& [type, bytes] : shape) lines.push_back(concat(type, " of ", bytes, " bytes"));
  return lines;
}

std::string order_of(std::string_view list, bool is_sorted) {
  return concat(is_sorted ? "sorted " : "unsorted ", list);
}

bool ascends(const SpooledList<scheme::Entry>& entries) {
  bool is_sorted = true;
  entries.for_each_slice([&](std::size_t begin, const std::vector<scheme::Entry>& some) {
    is_sorted = is_sorted && std::ranges::is_sorted(some, {}, &scheme::Entry::addr) &&
                (begin == 0 || entries[begin - 1].addr <= some.front().addr);
  });
  return is_sorted;
}

void compare_steps(const std::vector<Lines>& real, const std::vector<Lines>& simulated, Phase phase,
                   Findings& findings) {
  for (std::size_t i = 0; i < real.size(); ++i) {
    const auto [ours, theirs] = std::ranges::mismatch(real[i], simulated.at(i));
    if (ours == real[i].end() && theirs == simulated[i].end()) continue;
    const std::string seen = ours == real[i].end() ? "nothing" : *ours;
    const std::string allowed = theirs == simulated[i].end() ? "nothing" : *theirs;
    const auto step = phase == Phase::update ? concat("batch ", i) : concat("search ", i + 1);
    note(
        findings, FindingKind::not_simulatable, phase,
        [&] { return concat(step, " has ", seen, " where the simulation has ", allowed); },
        [&] {
          return Contrast{
              concat("Where ", step, " first differs."), {"Real", seen}, {"Simulated", allowed}};
        });
  }
}

/// Notes each group of places that shares more values in one view than in the other. `is_real`
/// says whether the view with more is the real one.
void note_surplus(const Repeats& more, const Repeats& fewer, bool is_real, Findings& findings) {
  for (const auto& repeat : more) {
    const std::vector<Place>& places = repeat.first;
    const std::size_t other = fewer.contains(places) ? fewer.at(places) : 0;
    if (other >= repeat.second) continue;
    const auto say = [&] {
      return concat(describe(places.front()), " recurs as ", describe(places.back()),
                    is_real ? ", unlike in the simulation" : " in the simulation only");
    };
    const auto contrast = [&] {
      return Contrast{
          concat("How many values occur in just these places: ", describe(places, 4), "."),
          {is_real ? "Real" : "Simulated", concat(repeat.second)},
          {is_real ? "Simulated" : "Real", concat(other)}};
    };
    note(findings, FindingKind::not_simulatable, phase_of(places.back().field), say, contrast);
  }
}

}  // namespace

CanonicalForm canonical_form(const View& view, const Workers& workers) {
  CanonicalForm form{.repeats = repeats_in(view, workers)};
  for (const SeenUpdate& update : view.updates) {
    Lines& lines = form.updates.emplace_back(lines_of(update.shape));
    lines.push_back(order_of("C", std::is_sorted(update.ecnts.begin(), update.ecnts.end())));
    // Only `repaired` sorts its entries. A short list of another profile may be sorted by chance.
    if (view.param.profile == scheme::Profile::repaired) {
      lines.push_back(order_of("entries", ascends(update.entries)));
    }
  }
  for (const SeenSearch& search : view.searches) {
    Lines& lines = form.searches.emplace_back(lines_of(search.shape));
    for (const auto& [batch, ftokens] : search.overtaken) {
      const bool is_sorted = std::is_sorted(ftokens.begin(), ftokens.end());
      lines.push_back(order_of(concat("earlier T of ", ftokens.size(), " tokens"), is_sorted));
    }
    lines.push_back(order_of("T", std::is_sorted(search.ftokens.begin(), search.ftokens.end())));
    for (const SeenRow& row : search.rows) lines.emplace_back(row.matches ? "a match" : "no match");
  }
  return form;
}

Findings differences(const CanonicalForm& real, const CanonicalForm& simulated) {
  Findings findings;
  compare_steps(real.updates, simulated.updates, Phase::update, findings);
  compare_steps(real.searches, simulated.searches, Phase::search, findings);
  note_surplus(real.repeats, simulated.repeats, /*is_real=*/true, findings);
  note_surplus(simulated.repeats, real.repeats, /*is_real=*/false, findings);
  return findings;
}

}  // namespace espcks::audit
