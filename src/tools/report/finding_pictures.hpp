#pragma once

#include "leakage/audit.hpp"
#include "tools/report/picture.hpp"

namespace espcks::audit {

/// Draws the first case of each finding.
class FindingPictures {
 public:
  /// A fact is drawn from the view, which a report does not keep. So the audit must run with the
  /// settings that this returns.
  Settings watching(Settings settings);

  /// Empty if the evidence already shows every value.
  [[nodiscard]] Pictures of(const Finding& finding, const Report& report) const;

 private:
  std::map<std::tuple<scheme::Profile, KeywordBound, Fact>, Pictures> of_facts_;
};

}  // namespace espcks::audit
