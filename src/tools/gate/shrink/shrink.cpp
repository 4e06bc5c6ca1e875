#include "tools/gate/shrink/shrink.hpp"

#include <charconv>

#include "leakage/parties/profiles.hpp"
#include "tools/gate/server/conversations.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

using std::chrono::steady_clock;

// Either kind of case has a note as its first field. Those of earlier releases name no
// profile, and the earliest no seed.
constexpr std::string_view kNoteField = R"({"note":")";
constexpr std::string_view kNoteStart = "cut down by espcks ";
constexpr std::string_view kBeforeSeed = "with --seed ";
constexpr std::string_view kBeforeProfile = " --profile ";

/// A workload as elements that can be taken out: each word of a step, and each step with no word.
class WorkloadElements {
 public:
  explicit WorkloadElements(const Workload& workload) : workload_(workload) {
    Labeller<std::string_view> keyword;
    for (std::size_t s = 0; s < workload.size(); ++s) {
      const Words& words = workload[s].words;
      for (std::size_t w = 0; w < std::max<std::size_t>(words.size(), 1); ++w) {
        by_keyword_.push_back(keyword(words.empty() ? std::string_view() : words[w]));
        by_step_.push_back(s);
        by_kind_.push_back(static_cast<std::size_t>(workload[s].kind));
        alone_.push_back(alone_.size());
        place_in_step_.push_back(w);
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return alone_.size(); }
  [[nodiscard]] std::vector<Grouping> groupings() const {
    return {by_step_, by_kind_, by_keyword_, alone_};
  }

  [[nodiscard]] Workload with_only(const Elements& kept) const {
    Workload rest;
    const Step* last_step = nullptr;
    for (const std::size_t element : kept) {
      const Step& step = workload_[by_step_[element]];
      if (&step != last_step) rest.push_back({step.kind, step.id, {}, step.is_dummy});
      last_step = &step;
      if (!step.words.empty()) rest.back().words.push_back(step.words[place_in_step_[element]]);
    }
    return rest;
  }

 private:
  const Workload& workload_;
  Grouping by_kind_;
  Grouping by_step_;
  Grouping by_keyword_;
  Grouping alone_;
  std::vector<std::size_t> place_in_step_;
};

class Shrinker {
 public:
  Shrinker(const CaseResult& failure, const Target& target, std::chrono::seconds time)
      : failure_(failure), target_(target), time_(time) {}

  [[nodiscard]] SmallCase small_workload(const Rerun& rerun) const {
    const auto fails = [&](const Workload& workload, LaterStarts later_starts) {
      return is_same_failure(failure_.run, rerun(workload, later_starts).run);
    };
    // A mistake may show in the workload itself, or only in the later starts, as a repeated key
    // does, or only in both together. These are the cases to try, the cheapest first.
    const std::array<StartingPoint, 3> starts{{{failure_.workload, LaterStarts::left_out},
                                               {{{StepKind::commit}}, LaterStarts::run},
                                               {failure_.workload, LaterStarts::run}}};
    Workload workload = failure_.workload;
    Reduction reduction;
    for (const StartingPoint& start : starts) {
      if (start.workload.empty() || !fails(start.workload, start.later_starts)) continue;
      workload = start.workload;
      reduction = reduce_workload(workload, started_ + time_, [&](const Workload& smaller) {
        return fails(smaller, start.later_starts);
      });
      // The later starts were left out to save time, but the replay has them.
      if (start.later_starts == LaterStarts::left_out && !fails(workload, LaterStarts::run))
        reduction.replays = 0;
      if (reduction.replays == kReplays || steady_clock::now() > started_ + time_) break;
    }
    const std::size_t triples = make_history(workload, update_policy_of(target_.profile)).triples();
    return {.content = format_json_lines(workload, note()),
            .size = concat("a workload of ", counted(workload.size(), "step"), " and ",
                           counted(triples, "triple")),
            .reduction = std::move(reduction)};
  }

  [[nodiscard]] SmallCase small_conversation() const {
    Frames requests = failure_.requests;
    // Shrinking a conversation only drops whole frames. A smaller history gives smaller frames.
    if (Workload workload = failure_.workload; !workload.empty()) {
      reduce_workload(workload, started_ + time_ / 2, [&](const Workload& smaller) {
        CaseResult result = run_cases({workload_case("", Tested::server, smaller)}, target_);
        if (result.requests.empty() || !is_same_failure(failure_.run, result.run)) return false;
        requests = std::move(result.requests);
        return true;
      });
    }
    Reduction reduction = shrink_conversation(requests, target_, failure_.run, started_ + time_);
    return {.content = trace_of(requests, note()),
            .is_conversation = true,
            .size = "a conversation of " + counted(requests.size(), "request"),
            .reduction = std::move(reduction)};
  }

 private:
  struct StartingPoint {
    Workload workload;
    LaterStarts later_starts = LaterStarts::left_out;
  };

  [[nodiscard]] std::string note() const {
    return concat(kNoteStart, kBeforeSeed, target_.settings.seed, kBeforeProfile,
                  name_of(target_.profile));
  }

  Reduction reduce_workload(Workload& workload, steady_clock::time_point deadline,
                            const std::function<bool(const Workload&)>& fails) const {
    const WorkloadElements all(workload);
    const auto fails_with_only = [&](const Elements& kept) {
      target_.settings.workers.report("shrinking", all.size() - kept.size(), all.size());
      return fails(all.with_only(kept));
    };
    Reduction reduction = reduce(all.size(), all.groupings(), fails_with_only, deadline);
    workload = all.with_only(reduction.kept);
    return reduction;
  }

  const CaseResult& failure_;
  const Target& target_;
  steady_clock::duration time_;
  steady_clock::time_point started_ = steady_clock::now();
};

}  // namespace

bool is_same_failure(const RecordedRun& first, const RecordedRun& smaller) {
  if (!first.findings.empty())
    return std::ranges::count(smaller.findings, first.findings.front().kind, &Finding::kind) > 0;
  const Outcome& before = first.outcome;
  const Outcome& now = smaller.outcome;
  return now.is_error() && now.ending == before.ending && now.blamed == before.blamed &&
         now.exit_status == before.exit_status;
}

SmallCase shrink(const CaseResult& failure, const Target& target, std::chrono::seconds time,
                 const Rerun& rerun) {
  const Shrinker shrinker(failure, target, time);
  return failure.requests.empty() ? shrinker.small_workload(rerun) : shrinker.small_conversation();
}

std::string describe(const SmallCase& small) {
  const std::size_t replays = small.reduction.replays;
  return concat("Saved ", small.size,
                small.reduction.is_late ? ", when the time for shrinking was up" : "", ". ",
                replays == 0 ? "It failed once, and no replay confirmed that"
                             : concat("It failed again ", counted(replays, "time"), " in a row"),
                ".");
}

bool is_small_case(std::string_view start) {
  return start.starts_with(concat(kNoteField, kNoteStart));
}

SavedSettings settings_of_small_case(std::string_view start) {
  const std::string before = concat(kNoteField, kNoteStart, kBeforeSeed);
  if (!start.starts_with(before)) return {};
  std::uint64_t seed = 0;
  const char* end = start.data() + start.size();
  const auto [after_seed, error] = std::from_chars(start.data() + before.size(), end, seed);
  if (error != std::errc()) return {};
  SavedSettings saved{.seed = seed};
  for (const scheme::Profile profile : kProfiles) {
    if (std::string_view(after_seed, end)
            .starts_with(concat(kBeforeProfile, name_of(profile), "\"")))
      saved.profile = profile;
  }
  return saved;
}

}  // namespace espcks::audit
