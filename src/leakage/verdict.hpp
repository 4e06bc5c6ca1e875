#pragma once

#include "leakage/report.hpp"

namespace espcks::audit {

enum class Verdict : std::uint8_t {
  fails,
  declared,  // it fails, by a leak that the corrected function gives
  no_finding,
  not_exercised,  // the history gave it no chance to fail
  not_checked,    // the run could not tell
  not_judged,     // for the baseline
};

/// A claim, as an audit leaves it.
struct Claim {
  std::string_view name;
  std::string_view meaning;
  Verdict verdict = Verdict::no_finding;
  std::string evidence;
  std::string_view citation;
  /// A claim may fail and be excused, as the paper's flaws are by the gate.
  bool fails_audit = false;
  /// Whether a finding is of the sort that this claim forbids.
  std::function<bool(const Finding&)> forbids;
};

/// Sums up the facts that are beyond a function, as one finding for each kind and phase.
void add_findings_of_comparison(Report& report);

/// The paper's six claims, then those about an implementation that is not ours. Every kind of
/// output takes its verdicts from here.
std::vector<Claim> claims_of(const Report& report);

/// Whether a variant's frames are not those that our functions describe. It may then leak more or
/// less, and only `refute` can tell.
bool is_variant_of_another_shape(const Report& report);

}  // namespace espcks::audit
