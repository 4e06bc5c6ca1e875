#include "tools/gate/runner.hpp"

#include "tools/gate/history_check.hpp"

namespace espcks::audit {

Runner::Runner(const Target& target) : target_(target) {
  result_.run.view.param.profile = target.profile;
}

TestedServer Runner::server() {
  return {.launch = tested_ == Tested::client ? nullptr : target_.server,
          .departures = departures_,
          .failed_on = target_.keeps_requests ? &result_.requests : nullptr};
}

Outcome Runner::play(const Restart& start) {
  const bool is_first = ++starts_ == 1;
  const HistoryCheck::Options options{
      .client = tested_ == Tested::server ? nullptr : target_.client,
      .is_variant = target_.is_variant,
      .stops_at_departure = !target_.is_audit,
      .keeps_view = target_.is_audit && is_first,
      .sink = is_first ? target_.sink : nullptr,
      .start = starts_,
      .least_capacity = start.least_capacity};
  const History history =
      make_seeded_history(start.workload, update_policy_of(target_.profile), target_.settings.seed);
  RecordedRun of_later_start;
  const Outcome outcome =
      HistoryCheck(options, is_first ? server() : TestedServer{nullptr, departures_}, choices_,
                   target_.settings)
          .run(history, target_.profile, is_first ? result_.run : of_later_start);
  if (is_first || has_findings() || !outcome.has_passed()) result_.workload = start.workload;
  return outcome;
}

Outcome Runner::run(const std::vector<Case>& cases) try {
  for (const Case& one : cases) {
    if (one.is_slow && has_findings()) continue;
    tested_ = one.tested;
    const bool had_failed = has_findings();
    const std::size_t starts_before = starts_;
    Outcome outcome = one.run(*this);
    const bool fails_first = !had_failed && (has_findings() || outcome.has_stopped());
    if (fails_first && starts_ == starts_before) result_.workload.clear();  // it played none
    if (outcome.has_stopped()) return outcome;
  }
  return {.ending = has_findings() ? Ending::departed : Ending::passed};
} catch (const Error& error) {
  return {Ending::could_not_run, error.what()};
}

CaseResult run_cases(const std::vector<Case>& cases, const Target& target) {
  Runner runner(target);
  CaseResult& result = runner.result_;
  result.run.outcome = runner.run(cases);
  if (std::ranges::any_of(cases, &Case::tests_randomness) &&
      (target.is_audit || !result.has_failed())) {
    append(result.run.findings, test_values(runner.choices_));
    append(result.run.findings, test_shuffles(runner.choices_));
  }
  return std::move(result);
}

}  // namespace espcks::audit
