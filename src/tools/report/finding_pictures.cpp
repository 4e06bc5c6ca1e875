#include "tools/report/finding_pictures.hpp"

#include "tools/report/drawings.hpp"

namespace espcks::audit {
namespace {

/// The id's last updates to a word, and for the s-term the result of each.
PictureRow updates_to(const std::string& word, const scheme::Id& id,
                      std::span<const PlainRow> plain,
                      std::span<const CorrectedLeakage::Row> seen) {
  constexpr std::size_t kUpdatesDrawn = 4;
  PictureRow picture_row{concat(seen.empty() ? "" : "the s-term ", in_quotes(word))};
  for (std::size_t j = 0; j < plain.size(); ++j) {
    if (plain[j].id != id) continue;
    if (picture_row.boxes.size() == kUpdatesDrawn)
      picture_row.boxes.erase(picture_row.boxes.begin());
    const bool is_deletion = plain[j].op == scheme::Op::del;
    std::string text = concat(is_deletion ? "del" : "add", " in batch ", plain[j].batch);
    if (!seen.empty()) text += seen[j].matches ? ": match" : ": no match";
    picture_row.boxes.push_back({text, is_deletion});
  }
  if (picture_row.boxes.empty()) picture_row.boxes.push_back({"none"});
  return picture_row;
}

Pictures draw_wrong_id(const WrongId& wrong, const Report& report) {
  const PlainPlan& plan = report.index().plan(wrong.search);
  std::span<const CorrectedLeakage::Row> rows;
  if (const auto& seen = report.comparison.searches[wrong.search].seen) rows = seen->rows;
  Picture picture{
      "That document's updates. Only those to the s-term are rows, and the last row that matches "
      "decides.",
      {updates_to(plan.s_term, wrong.id, plan.rows, rows)}};
  for (const std::string& w : plan.x_terms) {
    picture.rows.push_back(updates_to(w, wrong.id, report.index().rows(w, plan.after_batch), {}));
  }
  return {picture};
}

Pictures draw_contrast(const Contrast& contrast) {
  const auto& [caption, found, expected] = contrast;
  const PictureRow above{found.label, {{.text = found.value, .is_marked = true}}};
  const PictureRow below{expected.label, {{.text = expected.value}}};
  return {{caption, {above, below}}};
}

Pictures draw_commonest_values(const ByteCounts& histogram) {
  std::vector<std::pair<std::uint64_t, std::uint8_t>> ranked;
  std::uint64_t total = 0;
  for (const std::uint64_t count : histogram) {
    ranked.emplace_back(count, static_cast<std::uint8_t>(ranked.size()));
    total += count;
  }
  std::ranges::sort(ranked, std::greater());
  Picture picture{concat("That byte's commonest values, of ", total, " drawn."),
                  {{"Value"}, {"Times"}}};
  for (const auto& [count, value] : std::span(ranked).first(8)) {
    picture.rows[0].boxes.push_back({to_hex({&value, 1})});
    const bool is_twice_its_share = count > 1 + total / 128;
    picture.rows[1].boxes.push_back({concat(count), is_twice_its_share});
  }
  return {picture};
}

Pictures draw_departure(const Departure& departure) {
  constexpr std::size_t kBytes = 16;
  const Bytes& expected = departure.expected;
  const Bytes& received = departure.received;
  const auto same = std::ranges::mismatch(expected, received).in1 - expected.begin();
  const std::size_t first = static_cast<std::size_t>(same) / kBytes * kBytes;
  const auto row_of_bytes = [&](const char* label, const Bytes& bytes) {
    PictureRow made{label};
    for (std::size_t i = first; i < std::min(first + kBytes, bytes.size()); ++i) {
      made.boxes.push_back(
          {to_hex({&bytes[i], 1}), i >= expected.size() || expected[i] != bytes[i]});
    }
    if (made.boxes.empty()) made.boxes.push_back({"nothing"});
    return made;
  };
  return {{concat("The field, from byte ", first, " on."),
           {row_of_bytes("Expected", expected), row_of_bytes("Received", received)}}};
}

}  // namespace

Settings FindingPictures::watching(Settings settings) {
  settings.before_freeing_view = [this](const Report& report, const View& view) {
    for (const Findings* findings : {&report.failures, &report.declared}) {
      for (const Finding& finding : *findings) {
        if (const auto* fact = std::get_if<Fact>(&finding.first))
          of_facts_[{report.profile, report.history().keyword_bound, *fact}] = draw(*fact, view);
      }
    }
  };
  return settings;
}

Pictures FindingPictures::of(const Finding& finding, const Report& report) const {
  const FirstCase& first = finding.first;
  if (finding.departure) return draw_departure(*finding.departure);
  if (const auto* fact = std::get_if<Fact>(&first))
    return of_facts_.at({report.profile, report.history().keyword_bound, *fact});
  if (const auto* wrong = std::get_if<WrongId>(&first)) return draw_wrong_id(*wrong, report);
  if (const auto* contrast = std::get_if<Contrast>(&first)) return draw_contrast(*contrast);
  if (const auto* counts = std::get_if<ByteCounts>(&first)) return draw_commonest_values(*counts);
  return {};
}

}  // namespace espcks::audit
