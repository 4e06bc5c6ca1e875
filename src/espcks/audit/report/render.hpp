#pragma once

#include "espcks/audit/report/report.hpp"

namespace espcks::audit {

using Table = std::vector<std::vector<std::string>>;
/// Aligned columns that are safe to print to a terminal.
std::string render_table(const Table& table);

/// One line on what was run.
std::string summary_of(const Report& report);

std::string render_text(const Report& report);
std::string render_json(const Report& report);

/// Several profiles' reports on one workload, side by side.
std::string render_text(std::span<const Report> reports);
std::string render_json(std::span<const Report> reports);

/// One page that needs no other file.
std::string render_html(std::span<const Report> reports);

}  // namespace espcks::audit
