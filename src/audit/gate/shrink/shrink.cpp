#include "audit/gate/shrink/shrink.hpp"

#include <charconv>

#include "audit/gate/server/server_stages.hpp"
#include "audit/history/builtin.hpp"
#include "audit/leakage/audit.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using std::chrono::steady_clock;

// Either kind of case has a note as its first field. Those of earlier releases name no seed.
constexpr std::string_view kNoteField = R"({"note":")";
constexpr std::string_view kNoteStart = "cut down by espcks ";
constexpr std::string_view kBeforeSeed = "with --seed ";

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
  Shrinker(const Report& report, ExternalParties commands, const Settings& settings,
           std::chrono::seconds time)
      : failure_(report),
        profile_(report.profile),
        commands_(std::move(commands)),
        settings_(settings),
        time_(time) {
    commands_.is_history_only = true;
  }

  SmallCase small_workload(const Workload& whole) {
    commands_.server = nullptr;  // it did not fail, and ours is faster
    Workload workload = whole;
    Reduction reduction;
    for (const StartingPoint& start : starting_points(whole)) {
      commands_.is_history_only = !start.needs_later_starts;
      if (start.workload.empty() || !fails_on(start.workload)) continue;
      workload = start.workload;
      reduction = reduce_workload(workload, started_ + time_,
                                  [&](const Workload& smaller) { return fails_on(smaller); });
      if (reduction.replays == kReplays || steady_clock::now() > started_ + time_) break;
    }
    const std::size_t triples = make_history(workload, update_policy_of(profile_)).triples();
    return {.content = format_json_lines(workload, note()),
            .size = concat("a workload of ", counted(workload.size(), "step"), " and ",
                           counted(triples, "triple")),
            .reduction = std::move(reduction)};
  }

  SmallCase small_conversation(Workload workload, ServerFailure failure) {
    // Shrinking a conversation only drops whole frames. A smaller history gives smaller frames.
    if (failure.is_in_history && !workload.empty()) {
      reduce_workload(workload, started_ + time_ / 2, [&](const Workload& smaller) {
        ServerFailure of_smaller;
        if (!fails_on(smaller, &of_smaller) || of_smaller.requests.empty()) return false;
        failure = std::move(of_smaller);
        return true;
      });
    }
    Reduction reduction =
        shrink_conversation(failure.requests, commands_.server, failure_, started_ + time_);
    return {.content = trace_of(failure.requests, note()),
            .is_conversation = true,
            .size = "a conversation of " + counted(failure.requests.size(), "request"),
            .reduction = std::move(reduction)};
  }

 private:
  struct StartingPoint {
    Workload workload;
    bool needs_later_starts = false;
  };

  [[nodiscard]] std::string note() const { return concat(kNoteStart, kBeforeSeed, settings_.seed); }

  /// A client's mistake may have shown in the workload, in the history of one of its later starts,
  /// or only across starts, as a repeated key does. These are the cases to try, the cheapest first.
  [[nodiscard]] std::vector<StartingPoint> starting_points(const Workload& whole) const {
    std::vector<StartingPoint> points{{whole}};
    if (!commands_.client || commands_.is_variant) return points;
    for (const Restart& restart : restarts_for(profile_)) {
      if (restart.workload != points.back().workload) points.push_back({restart.workload});
    }
    const Workload one_empty_batch{{Step::Kind::commit}};
    points.push_back({.workload = one_empty_batch, .needs_later_starts = true});
    points.push_back({.workload = whole, .needs_later_starts = true});
    return points;
  }

  bool fails_on(const Workload& workload, ServerFailure* server_failure = nullptr) const {
    if (failure_.is_departure()) {
      return finds_departure(workload, profile_, commands_, settings_, server_failure);
    }
    const Report report =
        commands_.is_empty()
            ? audit_workload(workload, profile_, settings_)
            : audit_external_parties(workload, profile_, commands_, settings_, {}, server_failure);
    return failure_.is_in(report.counted_findings(), report.outcome);
  }

  Reduction reduce_workload(Workload& workload, steady_clock::time_point deadline,
                            const std::function<bool(const Workload&)>& fails) const {
    const WorkloadElements all(workload);
    const auto fails_with_only = [&](const Elements& kept) {
      settings_.workers.report("shrinking", all.size() - kept.size(), all.size());
      return fails(all.with_only(kept));
    };
    Reduction reduction = reduce(all.size(), all.groupings(), fails_with_only, deadline);
    workload = all.with_only(reduction.kept);
    return reduction;
  }

  FailureToKeep failure_;
  scheme::Profile profile_;
  ExternalParties commands_;
  const Settings& settings_;
  steady_clock::duration time_;
  steady_clock::time_point started_ = steady_clock::now();
};

}  // namespace

FailureToKeep::FailureToKeep(const Report& report) : outcome_(report.outcome) {
  const Findings findings = report.counted_findings();
  if (!findings.empty()) kind_ = findings.front().kind;
}

bool FailureToKeep::is_in(const Findings& findings, const Outcome& outcome) const {
  if (kind_) return std::ranges::count(findings, *kind_, &Finding::kind) > 0;
  return outcome.is_error() && outcome.kind == outcome_.kind && outcome.blamed == outcome_.blamed &&
         outcome.exit_status == outcome_.exit_status;
}

SmallCase shrink(const Report& report, const ServerFailure& server_failure,
                 const Workload& workload, const ExternalParties& commands,
                 const Settings& settings, std::chrono::seconds time) {
  Shrinker shrinker(report, commands, settings, time);
  return server_failure.requests.empty() ? shrinker.small_workload(workload)
                                         : shrinker.small_conversation(workload, server_failure);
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

std::optional<std::uint64_t> seed_of_small_case(std::string_view start) {
  const std::string before = concat(kNoteField, kNoteStart, kBeforeSeed);
  if (!start.starts_with(before)) return std::nullopt;
  std::uint64_t seed = 0;
  const auto [end, error] =
      std::from_chars(start.data() + before.size(), start.data() + start.size(), seed);
  return error == std::errc() ? std::optional(seed) : std::nullopt;
}

}  // namespace espcks::audit
