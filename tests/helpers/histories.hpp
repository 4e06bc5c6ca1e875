#pragma once

#include <rapidcheck.h>

#include "leakage/history/workload.hpp"

/// The one generator of histories for the properties, and the measure of what it reaches.
namespace espcks::testing {

struct HistoryShape {
  /// An id gets its words in one step, loses them all at once, and is never used again. Only then
  /// does `paper` give right answers.
  bool keeps_precondition = false;
  /// Leaves out the large batches and searches, for a property that would be slow on them. Every
  /// word is then one of the letters a to h.
  bool is_small = false;
};

/// It shrinks step by step and word by word. Only a history's last search may take several frames.
rc::Gen<audit::Workload> any_history(HistoryShape shape = {});

/// Checks a property on many histories. It then prints how often they reached each class of
/// search and of history, and fails if one of those is below its floor.
[[nodiscard]] bool holds_on_histories(HistoryShape shape,
                                      const std::function<void(const audit::Workload&)>& property);

/// Documents as plain sets of words. It shares no code with the scheme or with the audit.
struct PlaintextModel {
  std::map<std::string, std::set<std::string>> documents;

  void apply(const audit::Step& step);
  [[nodiscard]] std::set<std::string> search(const audit::Words& query) const;
};

/// The model's answer to each search.
std::vector<std::set<std::string>> right_answers(const audit::Workload& workload);

}  // namespace espcks::testing

namespace espcks::audit {

/// How RapidCheck prints a step of a failing history.
void showValue(const Step& step, std::ostream& out);

}  // namespace espcks::audit
