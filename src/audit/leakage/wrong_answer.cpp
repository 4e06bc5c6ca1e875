#include "audit/leakage/wrong_answer.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

std::string fault_about(const scheme::Id& id, const PlainSearch& search, const History& history) {
  const std::string name = history.name_of(id);
  if (search.expected_ids.contains(id)) return concat("misses the document ", in_quotes(name));
  if (!history.names.contains(id)) return "returns an id that was never added";
  return search.expected.contains(name)
             ? concat("returns a deleted version of ", in_quotes(name))
             : concat("returns the document ", in_quotes(name), ", which does not match");
}

/// The id's last updates to a word, and for the s-term the result of each.
PictureRow updates_to(const std::string& word, const scheme::Id& id,
                      std::span<const PlainRow> plain, std::span<const SeenRow> seen) {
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

}  // namespace

Finding wrong_answer(const PlainIndex& index, std::size_t search,
                     const std::set<scheme::Id>& answer, std::span<const SeenRow> rows) {
  const History& history = index.history();
  const PlainSearch& asked = history.searches[search];
  const PlainPlan& plan = index.plan(search);
  std::vector<scheme::Id> odd;
  std::ranges::set_difference(answer, asked.expected_ids, std::back_inserter(odd));
  std::ranges::set_difference(asked.expected_ids, answer, std::back_inserter(odd));
  const scheme::Id& id = odd.at(0);

  Picture picture{
      "That document's updates. Only those to the s-term are rows, and the last row that matches "
      "decides.",
      {updates_to(plan.s_term, id, plan.rows, rows)}};
  for (const std::string& w : plan.x_terms) {
    picture.rows.push_back(updates_to(w, id, index.rows(w, plan.after_batch), {}));
  }
  return {.kind = Kind::wrong_answer,
          .evidence = concat("search ", search + 1, " ", fault_about(id, asked, history),
                             "; it is for ", listed(asked.query(), in_quotes, 5)),
          .pictures = {picture}};
}

}  // namespace espcks::audit
