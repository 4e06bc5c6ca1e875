#pragma once

#include "tools/report/finding_pictures.hpp"
#include "tools/report/page.hpp"

/// The outputs of an audit. Each takes one report, or several profiles' reports on one workload.
/// page.hpp is what the text and the HTML of all the commands are written on.
namespace espcks::audit {

std::string render_text(std::span<const Report> reports, bool with_rows = false);
/// It is printed as it is made, since it may be larger than the report.
void print_json(std::span<const Report> reports, const Print& print);
/// JUnit XML: a suite for each report, and a case for each verdict. All verdicts come from one run,
/// so they share its `seconds` equally.
std::string render_junit(std::span<const Report> reports, double seconds);
/// One page that needs no other file.
std::string render_html(std::span<const Report> reports, const FindingPictures& pictures);

}  // namespace espcks::audit
