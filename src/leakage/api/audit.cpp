// The installed API of include/espcks/audit.hpp. It only converts between that header's types,
// which are promised to stay, and the auditor's own.
#include "espcks/audit.hpp"

#include <ostream>

#include "leakage/run.hpp"
#include "leakage/trace/trace.hpp"
#include "scheme/party/user.hpp"

namespace espcks {
namespace {

using audit::StepKind;

scheme::Profile inner(Profile profile) {
  return profile == Profile::paper ? scheme::Profile::paper : scheme::Profile::repaired;
}

audit::Workload workload_of(const History& history) {
  audit::Workload workload;
  for (const auto& step : history) {
    if (const auto* search = std::get_if<Search>(&step)) {
      party::require_searchable({search->Q.begin(), search->Q.end()});
      workload.push_back({StepKind::search, "", search->Q});
      continue;
    }
    for (const auto& [op, id, w] : std::get<Update>(step).L) {
      workload.push_back({op == Op::add ? StepKind::add : StepKind::del, id, {w}});
    }
    workload.push_back({StepKind::commit});
  }
  return workload;
}

audit::History history_under(Profile profile, const History& history) {
  return audit::make_history(workload_of(history), audit::update_policy_of(inner(profile)));
}

audit::Settings settings_of(Leakage allowed, std::uint64_t seed) {
  using Function = audit::LeakageFunction;
  return {allowed == Leakage::paper ? Function::paper : Function::corrected, seed};
}

std::vector<Finding> findings_of(const audit::Report& report) {
  std::vector<Finding> findings;
  for (const audit::Finding& found : report.findings()) {
    findings.push_back({std::string(name_of(found.kind)), found.count, found.evidence,
                        std::string(citation_of(found))});
  }
  return findings;
}

}  // namespace

Tap record_to(std::ostream& trace) {
  trace << audit::trace_header();
  return [&trace](ByteView request, ByteView reply) {
    trace << audit::trace_line({1, party::Role::owner, true, request})
          << audit::trace_line({1, party::Role::owner, false, reply}) << std::flush;
    if (!trace) throw Error("cannot write the trace");
  };
}

PaperLeakage paper_leakage(const History& history, Profile profile) {
  const audit::History plain = history_under(profile, history);
  const audit::PaperLeakage leakage = audit::paper_leakage(audit::PlainIndex(plain));
  PaperLeakage result{.updates = leakage.updates.size()};
  for (const auto& [after_batch, time_db, upd, s_term, is_result] : leakage.searches) {
    result.searches.push_back({after_batch, {}, upd, s_term});
    for (const auto& [id, times] : time_db)
      result.searches.back().TimeDB[plain.name_of(id)] = times;
  }
  return result;
}

CorrectedLeakage corrected_leakage(const History& history, Profile profile) {
  const audit::History plain = history_under(profile, history);
  const audit::CorrectedLeakage leakage = audit::corrected_leakage(audit::PlainIndex(plain));
  CorrectedLeakage result;
  for (const auto& [triples, counters] : leakage.updates) {
    result.updates.push_back({triples, counters});
  }
  for (const auto& search : leakage.searches) {
    result.searches.push_back({search.after_batch});
    for (const auto& [label, is_present] : search.terms) {
      result.searches.back().terms[label] = is_present;
    }
    for (const auto& [batch, entry, matches, cross_tags] : search.rows) {
      result.searches.back().rows.push_back({batch, entry, matches, cross_tags});
    }
  }
  return result;
}

std::vector<Finding> audit_history(const History& history, Profile profile, Leakage allowed,
                                   std::uint64_t seed) {
  return findings_of(
      audit::audit_workload(workload_of(history), inner(profile), settings_of(allowed, seed)));
}

std::vector<Finding> audit_trace(std::istream& trace, const History& history, Leakage allowed,
                                 std::uint64_t seed) {
  const auto read = [&](const audit::Sink& sink) { audit::read_trace(trace, sink); };
  return findings_of(audit::audit_trace(read, workload_of(history), settings_of(allowed, seed)));
}

}  // namespace espcks
