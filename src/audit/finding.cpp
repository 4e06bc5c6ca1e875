#include "audit/finding.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace espcks::audit {
namespace {

struct KindText {
  std::string_view name;
  std::string_view citation;
};

/// In the order of `Kind`.
constexpr auto kKinds = std::to_array<KindText>({
    {"wrong-answer", "F3, A3.57-60"},
    {"filter-bits", "F1, A1.8, A2.25"},
    {"pair-result", "F1, A3.27"},
    {"forward-link", "F2, A2.25"},
    {"keyword-equality", "F4, A3.3"},
    {"keyword-presence", "F4, A3.6"},
    {"cross-tag-equality", "F5, A3.27"},
    {"dead-match", "F6, A3.47"},
    {"sizes", "F7, A2.26, A3.4"},
    {"upload-order", "F9, A2.26"},
    {"not-simulatable", "audit.md"},
    {"not-random", "audit.md"},
    {"protocol-violation", "wire.md"},
    {"history-mismatch", "audit.md"},
    {"nonconforming", "wire.md"},
});

}  // namespace

std::string_view name_of(Kind kind) { return kKinds.at(static_cast<std::size_t>(kind)).name; }

std::string describe(RowIndex row) {
  return concat("row ", row.row + 1, " of search ", row.search + 1);
}

Bytes first_bytes(ByteView value) {
  value = value.first(std::min<std::size_t>(value.size(), 64));
  return {value.begin(), value.end()};
}

bool departs(const Finding& finding) {
  return finding.kind == Kind::nonconforming || finding.kind == Kind::protocol_violation ||
         finding.kind == Kind::history_mismatch;
}

std::string_view citation_of(const Finding& finding) {
  if (finding.departure) return finding.departure->line;
  if (finding.is_clients_fault) return "A3.57-60";
  return kKinds.at(static_cast<std::size_t>(finding.kind)).citation;
}

std::string cases_of(const Finding& finding) {
  const auto& extent = finding.extent;
  return concat(
      counted(finding.count, "case"),
      extent ? concat(", in ", extent->affected, " of ", extent->of, " ", extent->unit) : "");
}

Finding& note(Findings& findings, Kind kind, Phase phase,
              const std::function<std::string()>& describe, const std::function<Pictures()>& draw) {
  for (Finding& finding : findings) {
    if (finding.kind == kind && finding.phase == phase) {
      ++finding.count;
      return finding;
    }
  }
  findings.push_back({kind, phase, describe()});
  if (draw) findings.back().pictures = draw();
  return findings.back();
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
