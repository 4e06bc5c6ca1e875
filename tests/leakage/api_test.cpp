// The two installed headers, as a user calls them.
#include <sstream>

#include "espcks/audit.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/histories.hpp"

namespace espcks {
namespace {

using Ids = std::set<std::string>;
using testing::error_of;

History history_of(const audit::Workload& workload) {
  using audit::StepKind;
  History history;
  Update open;
  for (const auto& [kind, id, words, is_dummy] : workload) {
    if (kind == StepKind::add || kind == StepKind::del) {
      for (const auto& w : words)
        open.L.push_back({kind == StepKind::add ? Op::add : Op::del, id, w});
    } else if (kind == StepKind::commit || !open.L.empty()) {
      history.emplace_back(std::exchange(open, {}));
    }
    if (kind == StepKind::search) history.emplace_back(Search{words});
  }
  if (!open.L.empty()) history.emplace_back(open);
  return history;
}

History shipped(const std::string& name) { return history_of(testing::shipped_workload(name)); }

std::vector<Ids> play(const History& history, const Scheme::Options& options) {
  Scheme scheme = Scheme::setup(options);
  std::vector<Ids> answers;
  for (const auto& step : history) {
    if (const auto* update = std::get_if<Update>(&step)) scheme.update(update->L);
    if (const auto* search = std::get_if<Search>(&step))
      answers.push_back(scheme.search(search->Q));
  }
  return answers;
}

std::string kinds_in(const std::vector<Finding>& findings) {
  std::string kinds;
  for (const Finding& finding : findings) kinds += finding.kind + " ";
  return kinds;
}

TEST(Api, RepairedIsRightAndItsTraceIsCleanOnRandomHistories) {
  EXPECT_TRUE(testing::holds_on_histories({.is_small = true}, [](const audit::Workload& workload) {
    const auto seed = *rc::gen::noShrink(rc::gen::arbitrary<std::uint64_t>());
    std::stringstream trace;
    RC_ASSERT(play(history_of(workload), {.seed = seed, .tap = record_to(trace)}) ==
              testing::right_answers(workload));
    RC_ASSERT(kinds_in(audit_trace(trace, history_of(workload))) == std::string());
  }));
}

TEST(Api, PaperKeepsItsFlaws) {
  const History history = shipped("delete-x-term.txt");
  std::stringstream trace;
  EXPECT_EQ(play(history, {Profile::paper, 64, {}, record_to(trace)}), std::vector{Ids{"1"}});
  const auto findings = audit_trace(trace, history, Leakage::paper);
  EXPECT_HAS(kinds_in(findings), "wrong-answer filter-bits ");
  EXPECT_EQ(kinds_in(findings), kinds_in(audit_history(history, Profile::paper, Leakage::paper)));
  EXPECT_EQ(kinds_in(audit_history(history, Profile::repaired)), "");
  EXPECT_HAS(kinds_in(audit_history(history, Profile::repaired, Leakage::paper)), "sizes");
}

TEST(Api, ATraceOfAnotherHistoryIsAFinding) {
  std::stringstream trace;
  play(shipped("table3.txt"), {.tap = record_to(trace)});
  EXPECT_EQ(kinds_in(audit_trace(trace, shipped("dead-match.txt"))), "history-mismatch ");
}

/// The length of each frame of a second update, which gives a new document one keyword.
std::vector<std::size_t> frames_of_adding(const char* w, std::optional<std::uint32_t> bound) {
  std::vector<std::size_t> lengths;
  const auto tap = [&](ByteView request, ByteView reply) {
    lengths.insert(lengths.end(), {request.size(), reply.size()});
  };
  Scheme scheme = Scheme::setup({.tap = tap, .pad_counters = bound});
  scheme.update({{Op::add, "1", "a"}});
  lengths.clear();
  scheme.update({{Op::add, "2", w}});
  return lengths;
}

TEST(Api, PaddedCountersHideWhetherAKeywordIsNew) {
  EXPECT_NE(frames_of_adding("a", {}), frames_of_adding("b", {}));
  EXPECT_EQ(frames_of_adding("a", 2), frames_of_adding("b", 2));
  EXPECT_EQ(frames_of_adding("a", 100), frames_of_adding("b", 100));
}

TEST(Api, AnUpdatePastTheBoundSendsNothingAndChangesNothing) {
  std::size_t exchanges = 0;
  const auto tap = [&](ByteView /*request*/, ByteView /*reply*/) { ++exchanges; };
  Scheme scheme = Scheme::setup({.tap = tap, .pad_counters = 2});
  scheme.update({{Op::add, "1", "a"}});
  exchanges = 0;
  EXPECT_HAS(testing::error_of([&] { scheme.update({{Op::add, "1", "b"}, {Op::add, "2", "c"}}); }),
             "would have 3 keywords, and its counters are padded for at most 2");
  EXPECT_EQ(exchanges, 0U);
  scheme.update({{Op::add, "2", "c"}, {Op::add, "3", "c"}});
  EXPECT_EQ(scheme.search({"a"}), std::set<std::string>{"1"});
  EXPECT_TRUE(scheme.search({"b"}).empty());
  EXPECT_HAS(
      testing::error_of([] { Scheme::setup({.profile = Profile::paper, .pad_counters = 2}); }),
      "repaired");
}

TEST(Api, OnlyASeedRepeatsARun) {
  const auto trace_with = [](std::optional<std::uint64_t> seed) {
    std::ostringstream trace;
    play(shipped("table3.txt"), {.seed = seed, .tap = record_to(trace)});
    return trace.str();
  };
  EXPECT_TRUE(trace_with(1) == trace_with(1));
  EXPECT_FALSE(trace_with({}) == trace_with({}));
}

TEST(Api, LeakagesAreEqualExactlyWhenTheyShowTheSame) {
  const History one = shipped("witnesses/cross-tag-equality.1.txt");
  const History other = shipped("witnesses/cross-tag-equality.2.txt");
  EXPECT_TRUE(paper_leakage(one, Profile::paper) == paper_leakage(other, Profile::paper));
  EXPECT_FALSE(corrected_leakage(one, Profile::paper) == corrected_leakage(other, Profile::paper));
  // The x-term that comes again sorts first in one, and last in the other.
  const auto again = [](const std::string& w) {
    const std::string text = "add 1 a b c\nadd 2 b c\nsearch a b c\nsearch a " + w;
    return corrected_leakage(history_of(testing::workload_from(text)), Profile::repaired);
  };
  EXPECT_TRUE(again("b") == again("c"));
  const auto search = paper_leakage(shipped("table3.txt"), Profile::paper).searches.at(0);
  EXPECT_EQ(search.TimeDB, (decltype(search.TimeDB){{"1", {1, 1, 1}}}));
  EXPECT_EQ(search.Upd, (std::vector<std::size_t>{1, 1, 1}));
}

TEST(Api, ACapacityPastTheLimitIsRefusedBeforeAFilterIsMade) {
  EXPECT_EQ(testing::error_of([] {
              Scheme::setup({.profile = espcks::Profile::paper, .capacity = (1U << 24U) + 1});
            }),
            "the capacity is past the limit of 16777216 triples");
}

TEST(Api, ATapThatThrowsAtAnyMessageEndsItsScheme) {
  // The loop ends once the tap has outlasted all the messages of an update and a search.
  for (int fails_at = 1;; ++fails_at) {
    int left = 0;
    Scheme scheme = Scheme::setup({.tap = [&](auto /*request*/, auto /*reply*/) {
      if (--left == 0) throw Error("the tap failed");
    }});
    left = fails_at;
    const std::string error = error_of([&] {
      scheme.update({{Op::add, "1", "a"}, {Op::add, "1", "b"}});
      EXPECT_EQ(scheme.search({"a", "b"}), Ids{"1"});
    });
    if (left > 0) {
      EXPECT_GT(fails_at, 5);
      break;
    }
    EXPECT_EQ(error, "the tap failed");
    EXPECT_HAS(error_of([&] { scheme.update({}); }), "out of step");
    EXPECT_HAS(error_of([&] { static_cast<void>(scheme.search({"a"})); }), "out of step");
  }
}

TEST(Api, ASchemeThatWasMovedFromThrowsUntilItIsAssigned) {
  std::vector<Scheme> schemes;
  schemes.push_back(Scheme::setup({}));
  Scheme other = std::move(schemes.front());
  other.update({{Op::add, "1", "a"}});
  EXPECT_HAS(error_of([&] { schemes.front().update({}); }), "moved from");
  EXPECT_HAS(error_of([&] { static_cast<void>(schemes.front().search({"a"})); }), "moved from");
  schemes.front() = std::move(other);
  EXPECT_EQ(schemes.front().search({"a"}), Ids{"1"});
}

TEST(Api, ARefusedCallChangesNothing) {
  for (const Profile profile : {Profile::paper, Profile::repaired}) {
    Scheme scheme = Scheme::setup({.profile = profile, .capacity = 2});
    const std::string too_long(65536, 'w');
    EXPECT_HAS(error_of([&] { scheme.update({{Op::add, "1", "a"}, {Op::add, "1", too_long}}); }),
               "65535");
    EXPECT_HAS(error_of([&] { static_cast<void>(scheme.search({})); }), "no word");
    scheme.update({{Op::add, "2", "a"}});
    EXPECT_EQ(error_of([&] { scheme.update({{Op::add, "2", "b"}, {Op::add, "3", "b"}}); }),
              profile == Profile::paper ? "the update has 2 triples and the capacity has room for 1"
                                        : "no error");
    EXPECT_EQ(scheme.search({"a"}), Ids{"2"});
  }
  EXPECT_HAS(error_of([] { Scheme::setup({Profile::paper, UINT32_MAX}); }), "limit");
  EXPECT_HAS(error_of([] { audit_history({Search{}}, Profile::paper); }), "no word");
  std::ostringstream broken;
  broken.setstate(std::ios::badbit);
  EXPECT_EQ(error_of([&] { Scheme::setup({.tap = record_to(broken)}); }), "cannot write the trace");
}

}  // namespace
}  // namespace espcks
