#include "leakage/alignment.hpp"

#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>

#include "leakage/infer_s_terms.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/histories.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

RecordedRun run_of(const History& history, Profile profile = Profile::repaired) {
  crypto::SeededRandom random(1);
  return run_history(history, profile, random);
}

History history_of(const char* workload) {
  return make_history(workload_from(workload), UpdatePolicy::versioned);
}

TEST(Alignment, EachDifferenceFromTheWorkloadIsNamed) {
  const auto against = [](const char* workload, Profile profile = Profile::repaired) {
    View view = run_of(history_of("add 1 a b\ncommit\nadd 2 a b\nsearch a b"), profile).view;
    if (profile == Profile::paper) view.param.capacity = 65;
    const History other = history_of(workload);
    Findings findings;
    return check_alignment(view, PlainIndex(other), findings) ? "" : findings.at(0).evidence;
  };
  EXPECT_EQ(against("add 1 a b\ncommit\nadd 2 a b\nsearch a b"), "");
  EXPECT_EQ(against("add 1 a b\nsearch a b"), "batches: 2 in the trace, 1 in the workload");
  EXPECT_EQ(against("commit\ncommit"), "searches: 1 in the trace, 0 in the workload");
  EXPECT_HAS(against("commit\nsearch a\ncommit"), "batches before search 1: 2 in the trace, 1 in");
  EXPECT_HAS(against("commit\ncommit\nsearch a"), "rows of search 1: 2 in the trace, 0 in");
  EXPECT_HAS(against("add 1 a\nadd 2 a\ncommit\ncommit\nsearch a"), "x-terms of search 1: 1 in");
  EXPECT_HAS(against("add 1 a b\nadd 2 a b\ncommit\ncommit\nsearch a b"),
             "batch of row 2 of search 1: 2 in the trace, 1 in");
  EXPECT_HAS(against("commit\ncommit\nsearch a", Profile::paper),
             "cells of batch 0: 1844 in the trace, 1872 in");
}

TEST(Alignment, EachMatchBitIsComparedWithThePlaintext) {
  const History history = history_of("add 1 a b\nadd 2 a\nadd 3 a\nadd 4 b\nadd 5 b\nsearch a b");
  const auto with = [&](std::initializer_list<bool> bits) {
    View view = run_of(history).view;
    for (std::size_t j = 0; const bool bit : bits) view.searches[0].rows[j++].matches = bit;
    Findings findings;
    const std::size_t false_positives = check_matches(view, PlainIndex(history), findings).size();
    return concat(false_positives, " ", evidence_of(findings));
  };
  EXPECT_EQ(with({true, false, false}), "0 ");
  EXPECT_EQ(with({true, false, true}), "1 ");
  EXPECT_HAS(with({true, true, true}), "0 2 of 2 absent cross-tags pass");
  EXPECT_HAS(with({false, false, false}), "0 row 1 of search 1 should match and does not");
}

TEST(Alignment, DocumentsAreCountedOrderedAndFetchedAsTheHistorySays) {
  const History history = history_of("add 1 a\nadd 2 b\ncommit\ndel 2 b\nadd 3 c\nsearch a");
  const auto piece = [](std::uint8_t id) { return wire::Piece{{.id = {{id}}}}; };
  const auto with = [&](const std::vector<wire::Piece>& first,
                        const std::vector<wire::Piece>& second, std::uint8_t fetched) {
    auto run = run_of(history);
    run.view.updates[1].pieces = first;
    run.view.updates[2].pieces = second;
    run.view.searches[0].fetched = {piece(fetched).name};
    Report report = audit_run(std::move(run), history, {LeakageFunction::paper});
    // These ids are small numbers, so they rightly fail the tests of randomness.
    std::erase_if(report.failures,
                  [](const Finding& f) { return f.kind == FindingKind::not_random; });
    return evidence_of(report.failures);
  };
  EXPECT_EQ(with({piece(1), piece(2)}, {piece(3)}, 1), "");
  EXPECT_EQ(with({piece(1)}, {piece(2), piece(3)}, 1),
            "documents up to batch 1: 1 in the trace, 2 in the workload\n");
  EXPECT_HAS(with({piece(1), piece(2)}, {}, 1), "documents up to batch 2: 2 in the trace, 3 in");
  EXPECT_EQ(with({piece(2), piece(1)}, {piece(3)}, 1), "the documents of batch 1 are not sorted\n");
  for (const int other : {3, 9}) {
    EXPECT_EQ(with({piece(1), piece(2)}, {piece(3)}, static_cast<std::uint8_t>(other)),
              "search 1 fetches other documents than its answer\n");
  }
}

/// A run in which each tie goes to the last keyword, since "a" to "h" get the opposite order.
RecordedRun run_with_other_ties(Workload workload) {
  for (Step& step : workload) {
    for (std::string& word : step.words) word[0] = static_cast<char>('a' + 'h' - word[0]);
  }
  RecordedRun run = run_of(make_history(workload, UpdatePolicy::versioned));
  run.subject.is_trace = true;
  return run;
}

RC_GTEST_PROP(Choices, AnyChoiceBetweenTwoEquallyRareWordsIsInferred, ()) {
  Workload workload = *testing::any_history({.is_small = true});
  for (Step& step : workload) {
    if (step.kind == StepKind::search && step.words.size() > 2) step.words.resize(2);
  }
  const History history = make_history(workload, UpdatePolicy::versioned);
  RC_ASSERT(evidence_of(audit_run(run_with_other_ties(workload), history, {}).findings()) ==
            std::string());
}

TEST(Choices, AKnownOneIsTakenAndAnyOtherFollowsTheRows) {
  const auto s_term = [](const char* text, const std::vector<std::string>& known = {}) {
    const History history = history_of(text);
    PlainIndex index(history);
    adopt_choices(run_with_other_ties(workload_from(text)).view, known, index);
    return index.plan(0).s_term;
  };
  EXPECT_EQ(s_term("add 1 a b\nsearch a b"), "a");  // the view cannot tell
  EXPECT_EQ(s_term("add 1 a b\nsearch a b", {"b"}), "b");
  EXPECT_EQ(s_term("add 1 a b\nsearch a b", {"z"}), "a");
  EXPECT_EQ(s_term("add 1 a\ncommit\nadd 2 b\nsearch a b"), "b");
  EXPECT_EQ(s_term("add 1 a b\nadd 2 a\nadd 3 b\nsearch a b\nsearch b"), "b");
  EXPECT_EQ(s_term("add 1 a\nadd 2 a b\nadd 3 b\nsearch a b"), "b");
}

TEST(Choices, ARoundUnderAnOldNonceIsAllowedAndSimulated) {
  const Workload workload = workload_from("add 1 a b\nsearch a b\nadd 2 a\nsearch a b");
  Recording recording;
  audit_workload(workload, Profile::repaired, {}, recording.sink());
  // The first search's Tokens go again, after the Hello of the second, and get its State.
  const auto first =
      std::ranges::find(recording.bytes, "Tokens", wire::type_name) - recording.bytes.begin();
  const auto hello = std::ssize(recording.bytes) - 8;
  const Bytes tokens = recording.bytes[static_cast<std::size_t>(first)];
  const Bytes state = recording.bytes[static_cast<std::size_t>(hello + 1)];
  recording.bytes.insert(recording.bytes.begin() + hello + 2, {tokens, state});
  recording.frames.insert(recording.frames.end(), {recording.frames[0], recording.frames[1]});
  const Report report = recording.audit(workload);
  EXPECT_EQ(evidence_of(report.findings()), "");
  const ComparedSearch& second = report.comparison.searches.at(1);
  EXPECT_EQ(second.allowed.corrected.overtaken.at(0).after_batch, 1U);
  EXPECT_EQ(second.seen.value_or(CorrectedLeakage::Search{}).overtaken.at(0).terms.size(), 2U);
}

}  // namespace
}  // namespace espcks::audit
