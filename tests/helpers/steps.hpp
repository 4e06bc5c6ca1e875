#pragma once

#include <rapidcheck.h>

#include "leakage/history/workload.hpp"
#include "support/text.hpp"

/// Workloads for RapidCheck, which shrink step by step and word by word.
namespace espcks::audit {

inline void showValue(const Step& step, std::ostream& out) {
  out << printable(format_workload({step}));
}

inline rc::Gen<Step> any_step(const rc::Gen<std::string>& word, int ids) {
  const auto id = rc::gen::map(rc::gen::inRange(0, ids), [](int number) { return concat(number); });
  return rc::gen::construct<Step>(
      rc::gen::element(StepKind::add, StepKind::add, StepKind::add, StepKind::del, StepKind::commit,
                       StepKind::search, StepKind::search),
      rc::gen::resize(100, id),
      rc::gen::resize(5, rc::gen::nonEmpty(rc::gen::container<Words>(rc::gen::resize(100, word)))));
}

}  // namespace espcks::audit
