#pragma once

#include <functional>

#include "leakage/history/workload.hpp"

/// The readers of workloads and of plain query logs. See spec/audit.md.
namespace espcks::audit {

inline constexpr std::size_t kMaxWorkloadBytes = 256U << 20U;

/// Gives the form in which an id or a word is compared.
using Normalise = std::string (*)(std::string_view);

/// Throws unless there is such a step.
StepKind step_named(std::string_view name);
/// Throws unless the step has what its kind takes, and nothing else.
void require_valid(const Step& step);

/// `text` is UTF-8 with "\n" line ends, and each line is in either form. An error names its line,
/// and so does a warning, of which each kind comes once.
Workload parse_workload(std::string_view text, Normalise normalise = nullptr,
                        const std::function<void(const std::string&)>& warn = {});

// The JSON Lines form, in reader_json.cpp. A note goes on the first line.
Step parse_json_step(std::string_view line);
std::string format_json_lines(const Workload& workload, std::string_view note = {});

/// It has one query on each line, and blank lines are skipped. An error names its line.
std::vector<Words> parse_query_log(std::string_view text,
                                   const std::function<Words(const std::string&)>& keywords_of);

}  // namespace espcks::audit
