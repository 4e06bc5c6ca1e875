#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace espcks::audit {

using Words = std::vector<std::string>;

inline constexpr std::size_t kMaxWorkloadBytes = 256U << 20U;

/// One line of a workload. See spec/audit.md.
struct Step {
  enum class Kind : std::uint8_t { add, del, commit, search, get };

  Kind kind = Kind::commit;
  std::string id;
  std::vector<std::string> words;
  bool is_dummy = false;  // it runs like any other, and only `attack` tells it apart

  bool operator==(const Step&) const = default;
};

using Workload = std::vector<Step>;

/// Gives the form in which an id or a word is compared.
using Normalise = std::string (*)(std::string_view);

std::string_view name_of(Step::Kind kind);
/// Throws unless there is such a step.
Step::Kind step_named(std::string_view name);
/// Throws unless the step has what its kind takes, and nothing else.
void require_valid(const Step& step);

/// `text` is UTF-8 with "\n" line ends, and each line is in either form. An error names its line,
/// and so does a warning, of which each kind comes once.
Workload parse_workload(std::string_view text, Normalise normalise = nullptr,
                        const std::function<void(const std::string&)>& warn = {});
/// The text form, for ids and words that it can hold.
std::string format_workload(const Workload& workload);

// The JSON Lines form, in workload_json.cpp. A note goes on the first line.
Step parse_json_step(std::string_view line);
std::string format_json_lines(const Workload& workload, std::string_view note = {});

/// It has one query on each line, and blank lines are skipped. An error names its line.
std::vector<Words> parse_query_log(std::string_view text,
                                   const std::function<Words(const std::string&)>& keywords_of);

}  // namespace espcks::audit
