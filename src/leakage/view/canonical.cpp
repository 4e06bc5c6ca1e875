#include "leakage/view/canonical.hpp"

#include <set>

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

/// Counts the values that occur in all of some places, and perhaps in others too.
class SharedValues {
 public:
  explicit SharedValues(const Repeats& repeats) {
    for (const auto& repeat : repeats) {
      for (const Place& place : std::set(repeat.first.begin(), repeat.first.end()))
        repeats_at_[place].push_back(&repeat);
    }
  }

  std::size_t in_all_of(const std::vector<Place>& places) {
    const std::multiset wanted(places.begin(), places.end());
    std::size_t values = 0;
    for (const Repeats::value_type* repeat : repeats_at_[places.back()]) {
      const std::multiset its_places(repeat->first.begin(), repeat->first.end());
      if (std::ranges::includes(its_places, wanted)) values += repeat->second;
    }
    return values;
  }

 private:
  std::map<Place, std::vector<const Repeats::value_type*>> repeats_at_;
};

/// A group of places that shares more values in one view than in the other.
struct Surplus {
  const std::vector<Place>* places = nullptr;
  std::size_t more = 0;
  std::size_t fewer = 0;

  [[nodiscard]] Phase phase() const { return phase_of(places->back().field); }
};

std::vector<Surplus> surpluses_of(const Repeats& one, const Repeats& other) {
  std::vector<Surplus> surpluses;
  for (const auto& [places, count] : one) {
    const std::size_t in_other = other.contains(places) ? other.at(places) : 0;
    if (count > in_other) surpluses.push_back({&places, count, in_other});
  }
  return surpluses;
}

/// `is_real` says whether the view with more is the real one.
void note_surplus(const Surplus& surplus, bool is_real, Findings& findings) {
  const std::vector<Place>& places = *surplus.places;
  const auto say = [&] {
    return concat(describe(places.front()), " recurs as ", describe(places.back()),
                  is_real ? ", unlike in the simulation" : " in the simulation only");
  };
  const auto contrast = [&] {
    return Contrast{
        concat("How many values occur in just these places: ", describe(places, 4), "."),
        {is_real ? "Real" : "Simulated", concat(surplus.more)},
        {is_real ? "Simulated" : "Real", concat(surplus.fewer)}};
  };
  note(findings, FindingKind::not_simulatable, surplus.phase(), say, contrast);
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
  std::vector<Surplus> surpluses = surpluses_of(real.repeats, simulated.repeats);
  // A finding shows its first case, so a leak goes first. A value that only stops recurring in some
  // of its places makes a new group too, and that is no leak.
  if (!surpluses.empty()) {
    SharedValues in_real(real.repeats);
    SharedValues in_simulated(simulated.repeats);
    for (const Phase phase : {Phase::update, Phase::search}) {
      const auto leak = std::ranges::find_if(surpluses, [&](const Surplus& surplus) {
        return surplus.phase() == phase &&
               in_real.in_all_of(*surplus.places) > in_simulated.in_all_of(*surplus.places);
      });
      if (leak == surpluses.end()) continue;
      note_surplus(*leak, /*is_real=*/true, findings);
      surpluses.erase(leak);
    }
  }
  const std::size_t leaks = findings.size();

  compare_steps(real.updates, simulated.updates, Phase::update, findings);
  compare_steps(real.searches, simulated.searches, Phase::search, findings);
  for (const Surplus& surplus : surpluses) note_surplus(surplus, /*is_real=*/true, findings);
  for (const Surplus& surplus : surpluses_of(simulated.repeats, real.repeats))
    note_surplus(surplus, /*is_real=*/false, findings);
  for (Finding& finding : std::span(findings).subspan(leaks)) finding.is_only_of_shape = true;
  return findings;
}

}  // namespace espcks::audit
