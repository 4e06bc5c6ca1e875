// What the audit does besides judging: for a variant, for a view that does not fit, and for its
// caller.
#include "scheme/crypto/seeded_random.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

RecordedRun run_of(const std::string& workload, Profile profile, KeywordBound bound = {}) {
  crypto::SeededRandom random(1);
  return run_history(make_history(workload_from(workload), profile, bound), profile, random);
}

RecordedRun as_variant(RecordedRun run) {
  run.subject.is_variant = true;
  return run;
}

Report audited(RecordedRun run, const std::string& workload, const Settings& settings = {}) {
  History history = make_history(workload_from(workload), run.view.param.profile, {});
  return audit_run(std::move(run), std::move(history), settings);
}

constexpr const char* kSmall = "add 1 a\ncommit\nadd 2 a\nadd 3 a\nsearch a\nsearch a";

TEST(Audit, SaysWhatAVariantHidesThatItMightShow) {
  EXPECT_TRUE(audited(as_variant(run_of(kSmall, Profile::repaired)), kSmall).not_shown.empty());
  // Its first C has the true length by chance, and its second does not.
  const Report padded = audited(as_variant(run_of(kSmall, Profile::repaired, 10)), kSmall);
  EXPECT_EQ(padded.not_shown, (std::vector<Fact>{fact::VocabularySize{1, 1}}));
}

TEST(Audit, SaysIfAVariantOfPaperHasTooFewRowsToShowItsOrder) {
  const auto too_small = [](const RecordedRun& run) {
    return listed(audited(run, kSmall).too_small, std::identity(), SIZE_MAX);
  };
  EXPECT_HAS(too_small(as_variant(run_of(kSmall, Profile::paper))), "an upload (1 of 44)");
  EXPECT_EQ(too_small(run_of(kSmall, Profile::paper)).find("an upload"), std::string::npos);
  EXPECT_EQ(too_small(as_variant(run_of(kSmall, Profile::repaired))).find("an upload"),
            std::string::npos);
}

TEST(Audit, AnUploadsOrderIsShownByItsPlacesOrElseByStatistics) {
  const auto each_with = [](const char* words) {
    std::string text;
    for (int id = 0; id < 100; ++id) text += concat("add ", id, " ", words, "\n");
    return text + "search a";
  };
  const auto places_and_orders = [&](const RecordedRun& run) {
    const Report report = audited(run, each_with("a b"), {LeakageFunction::paper});
    std::vector<Fact> facts = report.comparison.false_facts;
    report.comparison.for_each_step([&](const Beyond& beyond) {
      std::ranges::copy(beyond.both_functions, std::back_inserter(facts));
    });
    return concat(std::ranges::count_if(facts, is<fact::PlaceInBatch>), " and ",
                  std::ranges::count_if(facts, is<fact::RowsKeepOrder>));
  };
  EXPECT_EQ(places_and_orders(run_of(each_with("a b"), Profile::paper)), "100 and 0");
  EXPECT_EQ(places_and_orders(run_of(each_with("b a"), Profile::paper)), "0 and 1");
  EXPECT_EQ(places_and_orders(as_variant(run_of(each_with("a b"), Profile::paper))), "0 and 1");
}

TEST(Audit, NotesFramesThatVaryBetweenSearches) {
  RecordedRun run = run_of(kSmall, Profile::repaired);
  run.view.searches[1].free_frames.push_back({"Fetch", 7});
  EXPECT_HAS(audited(std::move(run), kSmall).varying_frames, "Fetch of 7 bytes");
}

TEST(Audit, ParametersThatTheSimulatorCannotUseAreADifferenceOfShape) {
  RecordedRun run = run_of(kSmall, Profile::paper);
  run.view.param.capacity = 1;
  const Report report = audited(std::move(run), kSmall);
  EXPECT_FALSE(report.was_simulated);
  EXPECT_TRUE(
      finding_of(report.failures, FindingKind::not_simulatable, Phase::update).is_only_of_shape);
}

TEST(Audit, EachStepHasWhatIsAllowedAndIfTheViewFitsWhatWasSeen) {
  for (const bool fits : {true, false}) {
    const Report report = audited(run_of(fits ? kSmall : "add 1 a", Profile::repaired), kSmall);
    ASSERT_EQ(report.comparison.updates.size(), 2U);
    for (const ComparedUpdate& update : report.comparison.updates) {
      EXPECT_EQ(update.allowed.paper.timestamps, 1U);
      EXPECT_EQ(update.seen == update.allowed.corrected, fits);
    }
  }
}

TEST(Audit, ShowsItsCallerTheViewAndThenSaysWhenItHasFreedMuch) {
  std::string calls;
  audited(run_of(kSmall, Profile::repaired), kSmall,
          {.before_freeing_view =
               [&](const Report& /*report*/, const View& view) {
                 calls += concat(view.searches.size(), " searches");
               },
           .after_freeing_much = [&] { calls += ", freed"; }});
  EXPECT_EQ(calls, "2 searches, freed, freed");
}

}  // namespace
}  // namespace espcks::audit
