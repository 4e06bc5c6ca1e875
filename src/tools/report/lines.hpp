#pragma once

#include <string_view>

/// What a citation such as A2.11 or F1 stands for, in a few words. The manual has the rest.
namespace espcks::audit {

struct Line {
  std::string_view name;
  std::string_view formula;  // indented by its loops and conditions
  std::string_view outputs;  // the variables that scheme/ref reports for it, between spaces
  std::string_view notes;    // the errata and repairs that touch it
  std::string_view loop_end;

  [[nodiscard]] std::string_view party() const;
};

/// Null if there is none of this name.
const Line* find_line(std::string_view name);

/// For an erratum, a finding or a repair. Empty for anything else.
std::string_view meaning_of_code(std::string_view code);

}  // namespace espcks::audit
