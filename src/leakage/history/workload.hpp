#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

/// A history as a user writes it. tools/workloads/reader.hpp reads the files.
namespace espcks::audit {

using Words = std::vector<std::string>;

enum class StepKind : std::uint8_t { add, del, commit, search, get };

inline constexpr auto kStepNames =
    std::to_array<std::string_view>({"add", "del", "commit", "search", "get"});

inline std::string_view name_of(StepKind kind) {
  return kStepNames.at(static_cast<std::size_t>(kind));
}

/// One line of a workload. See spec/audit.md.
struct Step {
  StepKind kind = StepKind::commit;
  std::string id;
  Words words;
  bool is_dummy = false;  // it runs like any other, and only `attack` tells it apart

  [[nodiscard]] bool is_change() const { return kind == StepKind::add || kind == StepKind::del; }
  bool operator==(const Step&) const = default;
};

using Workload = std::vector<Step>;

/// The text form, for ids and words that it can hold.
inline std::string format_workload(const Workload& workload) {
  std::string text;
  for (const Step& step : workload) {
    text += name_of(step.kind);
    if (!step.id.empty()) text += " " + step.id;
    for (const std::string& word : step.words) text += " " + word;
    text += "\n";
  }
  return text;
}

}  // namespace espcks::audit
