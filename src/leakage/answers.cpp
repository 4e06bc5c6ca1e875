#include "leakage/answers.hpp"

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

/// ODXT's own client applies every deletion from the s-term, and our rendering only those that
/// match. So the answer that is judged is the one that ODXT would give.
Answer answer_of_real_odxt(const PlainPlan& plan, const CorrectedLeakage::Search& allowed) {
  return answer_from(plan, [&](std::size_t j) {
    return allowed.rows[j].matches || plan.rows[j].op == scheme::Op::del;
  });
}

/// A wrong answer that follows from the rows is the scheme's own fault (F3), and any other is the
/// client's. Each cause has its own finding, since the gate excuses only the first.
void note_wrong_answer(Findings& findings, const Finding& one, std::size_t searches) {
  auto finding = std::ranges::find(findings, one.is_clients_fault, &Finding::is_clients_fault);
  if (finding == findings.end()) {
    finding = findings.insert(finding, one);
  } else {
    ++finding->count;
  }
  finding->extent = Extent{finding->count, searches, "searches"};
}

}  // namespace

Answer answer_from(const PlainPlan& plan, const std::function<bool(std::size_t)>& matches) {
  Answer ids;
  for (std::size_t j = 0; j < plan.rows.size(); ++j) {
    if (!matches(j)) continue;
    if (plan.rows[j].op == scheme::Op::add) ids.insert(plan.rows[j].id);
    if (plan.rows[j].op == scheme::Op::del) ids.erase(plan.rows[j].id);
  }
  return ids;
}

Findings check_answers(const std::vector<Answer>& answers, const PlainIndex& index,
                       const Comparison& comparison, scheme::Profile profile) {
  Findings findings;
  for (std::size_t s = 0; s < answers.size(); ++s) {
    const Answer& expected = index.history().searches[s].expected_ids;
    if (answers[s] == expected) continue;

    // An error of the Bloom filter excuses a wrong answer, if the answer is just what the matching
    // rows give, and if the rows that truly match would have given the right one.
    const PlainPlan& plan = index.plan(s);
    const CorrectedLeakage::Search& allowed = comparison.searches[s].allowed.corrected;
    const auto matched = [&](std::size_t j) { return allowed.rows[j].matches; };
    const auto truly_matches = [&](std::size_t j) { return index.matches(plan, plan.rows[j]); };
    const bool follows_from_rows = answers[s] == answer_from(plan, matched);
    if (follows_from_rows && expected == answer_from(plan, truly_matches)) continue;

    const bool is_baselines = follows_from_rows && profile == scheme::Profile::odxt;
    const Answer judged = is_baselines ? answer_of_real_odxt(plan, allowed) : answers[s];
    if (judged == expected) continue;
    Finding finding = wrong_answer(index.history(), s, judged);
    finding.is_clients_fault = !follows_from_rows;
    note_wrong_answer(findings, finding, answers.size());
  }
  return findings;
}

Finding wrong_answer(const History& history, std::size_t search, const Answer& answer) {
  const PlainSearch& asked = history.searches[search];
  std::vector<scheme::Id> odd;
  std::ranges::set_difference(answer, asked.expected_ids, std::back_inserter(odd));
  std::ranges::set_difference(asked.expected_ids, answer, std::back_inserter(odd));
  return {.kind = FindingKind::wrong_answer,
          .evidence = concat("search ", search + 1, " ", fault_about(odd.at(0), asked, history),
                             "; it is for ", listed(asked.query(), in_quotes, 5)),
          .first = WrongId{search, odd.at(0)}};
}

}  // namespace espcks::audit
