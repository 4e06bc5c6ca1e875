#pragma once

#include "espcks/audit/report/report.hpp"

namespace espcks::audit {

enum class Verdict : std::uint8_t {
  no_finding,
  declared,  // the paper's claim fails, and the corrected leakage function admits it
  fails,
  not_checked,
};

std::string_view name_of(Verdict verdict);

/// One of the paper's claims, as an audit leaves it.
struct Claim {
  std::string_view name;
  Verdict verdict = Verdict::no_finding;
  std::string evidence;
  std::string_view citation;
};

/// Under the paper's leakage function nothing is declared, unless `shows_declared`.
std::vector<Claim> claims_of(const Report& report, bool shows_declared = false);

}  // namespace espcks::audit
