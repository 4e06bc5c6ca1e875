#include "leakage/finding.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace espcks::audit {

bool departs(const Finding& finding) {
  return finding.kind == FindingKind::nonconforming ||
         finding.kind == FindingKind::protocol_violation ||
         finding.kind == FindingKind::history_mismatch;
}

std::string_view citation_of(const Finding& finding) {
  if (finding.departure) return finding.departure->line;
  if (finding.is_clients_fault) return "A3.57-60";
  return kKinds.at(static_cast<std::size_t>(finding.kind)).citation;
}

void note(Findings& findings, FindingKind kind, Phase phase,
          const std::function<std::string()>& describe, const std::function<FirstCase()>& first) {
  for (Finding& finding : findings) {
    if (finding.kind != kind || finding.phase != phase) continue;
    ++finding.count;
    return;
  }
  findings.push_back({kind, phase, describe()});
  if (first) findings.back().first = first();
}

void append(Findings& findings, const Findings& more) {
  findings.insert(findings.end(), more.begin(), more.end());
}

std::string in_quotes(const std::string& text) {
  constexpr std::size_t kKept = 50;
  if (text.size() <= 2 * kKept + 3) return "\"" + with_invisibles_shown(text) + "\"";
  // A cut inside a UTF-8 character moves back to where that character starts.
  const auto start_of_character = [&](std::size_t at) {
    for (int back = 0; back < 3 && (bytes_of(text)[at] & 0xC0U) == 0x80; ++back) --at;
    return at;
  };
  const std::string head = text.substr(0, start_of_character(kKept));
  const std::string tail = text.substr(start_of_character(text.size() - kKept));
  return concat("\"", with_invisibles_shown(head), "...", with_invisibles_shown(tail), "\"");
}

}  // namespace espcks::audit
