#include <gtest/gtest.h>

#include "leakage/history/cost.hpp"
#include "tests/helpers/agreement.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/histories.hpp"

namespace espcks::audit {

namespace {

using testing::BothRuns;

/// The tuned code draws frame by frame, so the shuffles and each K_0 differ past the first.
void drop_random_choices(Bytes& frame) {
  wire::Message message = wire::decode(frame);
  if (auto* rows = std::get_if<scheme::Rows>(&message)) {
    for (scheme::Row& row : rows->rows) std::sort(row.xtokens.begin(), row.xtokens.end());
  }
  if (auto* probes = std::get_if<scheme::Probes>(&message)) {
    for (scheme::Probe& probe : probes->sBFList) probe.d0 = probe.d1 = {};
  }
  frame = wire::encode(message);
}

/// Gives the word "a" any bytes, and perhaps many.
Workload with_an_odd_word(Workload workload) {
  const std::string odd = "a" + *rc::gen::arbitrary<std::string>();
  for (Step& step : workload) std::ranges::replace(step.words, "a", odd);
  return workload;
}

void check_agreement(scheme::Profile profile, const Workload& drawn) {
  const Workload workload = with_an_odd_word(drawn);
  const auto seed = *rc::gen::noShrink(rc::gen::arbitrary<std::uint64_t>());
  crypto::SeededRandom ids(seed, "ids");
  // Both must take any triples, and not only those that R2 makes.
  const auto policy = *rc::gen::element(UpdatePolicy::versioned, UpdatePolicy::as_written);
  History history = make_history(workload, policy, &ids);
  if (profile == scheme::Profile::repaired && *rc::gen::arbitrary<bool>()) {
    const std::size_t keywords = cost_of(workload, policy, SIZE_MAX).keywords;
    history.keyword_bound = static_cast<std::uint32_t>(keywords) + *rc::gen::inRange(0U, 20U);
  }
  BothRuns runs(history, profile, 2 * history.triples() + *rc::gen::inRange(0U, 100U), seed);
  if (!history.searches.empty() && history.searches.back().words.size() == wire::kMaxTerms) {
    std::ranges::for_each(runs.plain.frames, drop_random_choices);
    std::ranges::for_each(runs.tuned.frames, drop_random_choices);
  }
  RC_ASSERT(runs.difference() == std::string());

  // Without R2, the scheme promises right answers only as printed, and under its precondition.
  if (policy == UpdatePolicy::as_written &&
      (profile == scheme::Profile::repaired || !history.keeps_precondition))
    return;
  std::vector<Names> answers;
  for (const Answer& answer : runs.plain.answers) answers.push_back(history.names_of(answer));
  RC_ASSERT(answers == testing::right_answers(workload));
}

TEST(Ref, GivesTheTunedBytesAndTheRightAnswersUnderPaper) {
  EXPECT_TRUE(
      testing::holds_on_histories({}, std::bind_front(check_agreement, scheme::Profile::paper)));
}

TEST(Ref, GivesTheTunedBytesAndTheRightAnswersUnderRepaired) {
  EXPECT_TRUE(
      testing::holds_on_histories({}, std::bind_front(check_agreement, scheme::Profile::repaired)));
}

TEST(Ref, GivesTheTunedDeterministicFieldsPastOneFrame) {
  Words words;
  for (std::size_t i = 0; i < wire::kMaxTerms; ++i) words.push_back(concat("w", i));
  Workload workload;
  for (std::size_t d = 0; d < wire::rows_per_frame(63) + 3; ++d) {
    Step& step = workload.emplace_back(Step{StepKind::add, concat(d), words});
    if (d % 3 == 0) step.words[1 + d % 63] = "other";
  }
  workload.push_back({StepKind::del, "1", words});
  workload.push_back({StepKind::search, "", words});
  const History history = make_history(workload, UpdatePolicy::as_written);
  for (const auto profile : {scheme::Profile::paper, scheme::Profile::repaired}) {
    BothRuns runs(history, profile, history.triples(), 1);
    EXPECT_HAS(runs.difference(), "Probes");
    for (auto* frames : {&runs.plain.frames, &runs.tuned.frames}) {
      EXPECT_EQ(std::ranges::count(*frames, "Rows", wire::type_name), 2);
      std::ranges::for_each(*frames, drop_random_choices);
    }
    EXPECT_EQ(runs.difference(), "");
    EXPECT_EQ(runs.plain.answers.at(0), history.searches[0].expected_ids);
  }
}

TEST(Ref, RefusesAnUpdatePastTheCapacityBeforeAnyChange) {
  crypto::SeededRandom random(1);
  RefDeployment parties(scheme::Profile::paper, 1, random, [](const Frame& /*frame*/) {});
  const std::vector triples{testing::add(1, "a"), testing::add(1, "b")};
  EXPECT_HAS(testing::error_of([&] { parties.update(triples); }), "capacity");  // [E9]
  parties.update(std::span(triples).first(1));
  EXPECT_HAS(testing::error_of([&] { parties.update(std::span(triples).last(1)); }), "capacity");
  EXPECT_EQ(parties.search({"a"}), std::set{testing::id_of(1)});
}

TEST(Ref, RefusesAnUpdatePastTheBoundBeforeAnyChange) {
  crypto::SeededRandom random(1);
  testing::Outcome run;
  RefDeployment parties(scheme::Profile::repaired, 0, random, run.sink(), {}, 1);
  const std::vector triples{testing::add(1, "a"), testing::add(2, "a"), testing::add(1, "b")};
  const std::size_t frames_of_setup = run.frames.size();
  EXPECT_HAS(testing::error_of([&] { parties.update(triples); }), "bound");  // [R4]
  EXPECT_EQ(run.frames.size(), frames_of_setup);
  parties.update(std::span(triples).first(2));
  EXPECT_EQ(parties.search({"a"}).size(), 2U);
}

TEST(Ref, ShowsAWatchEveryLineAndWhatItSent) {
  std::map<std::string, std::vector<Bytes>> last;
  const scheme::ref::Watch watch([&](std::string_view line, std::vector<Bytes> outputs) {
    last[std::string(line)] = std::move(outputs);
  });
  crypto::SeededRandom random(1);
  testing::Outcome run;
  run.play(RefDeployment(scheme::Profile::paper, 64, random, run.sink(), watch),
           make_history(testing::shipped_workload("dead-match.txt"), UpdatePolicy::as_written));
  EXPECT_EQ(last.size(), 104U);
  const auto rows = std::get<scheme::Rows>(wire::decode(run.frames.at(run.frames.size() - 4)));
  EXPECT_EQ(to_hex(last["A3.15"].at(0)), to_hex(rows.rows.back().xtokens.at(0)));
  EXPECT_EQ(to_hex(last["A3.8"].at(0)) + " " + to_hex(last["A3.8"].at(1)), "61 0000000000000002");
  EXPECT_EQ(to_hex(last["A3.9"].at(0)), "61");
  const Bytes& frequencies = run.frames.at(run.frames.size() - 5);
  EXPECT_EQ(to_hex(last["A3.6"].at(0)), to_hex(ByteView(frequencies).subspan(6)));
}

}  // namespace
}  // namespace espcks::audit
