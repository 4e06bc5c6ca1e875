#pragma once

#include "audit/report/report.hpp"

namespace espcks::audit {

enum class Verdict : std::uint8_t {
  fails,
  declared,
  no_finding,
  not_exercised,
  not_checked,
  not_judged,
};

/// The value in JSON, which programs rely on.
std::string_view name_of(Verdict verdict);
/// What a person reads in its place.
std::string_view words_for(Verdict verdict);
std::string_view meaning_of(Verdict verdict);

/// A claim, as an audit leaves it.
struct Claim {
  std::string_view name;
  std::string_view meaning;
  Verdict verdict = Verdict::no_finding;
  std::string evidence;
  std::string_view citation;
  bool fails_audit =
      false;  // a claim may fail and be excused, as the paper's flaws are by the gate
};

/// The paper's six claims, then those about an implementation that is not ours. Every kind of
/// output takes its verdicts from here.
std::vector<Claim> claims_of(const Report& report);

}  // namespace espcks::audit
