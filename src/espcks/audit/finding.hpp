#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace espcks::audit {

enum class Kind : std::uint8_t {
  // What findings F1 to F7 of spec/errata.md predict.
  wrong_answer,
  filter_bits,
  pair_result,
  forward_link,
  keyword_equality,
  keyword_presence,
  cross_tag_equality,
  dead_match,
  sizes,
  // What no observer was written for.
  not_simulatable,
  not_random,
  protocol_violation,
  history_mismatch,
};

enum class Phase : std::uint8_t { update, search };

std::string_view name_of(Kind kind);
/// The places in spec/ that explain it.
std::string_view citation_of(Kind kind);

/// All the cases of one kind in one phase, with the first as evidence.
struct Finding {
  Kind kind = Kind::wrong_answer;
  Phase phase = Phase::search;
  std::string evidence;
  std::size_t count = 1;
};

using Findings = std::vector<Finding>;

/// Counts one more case. `describe` is called only for the first.
void note(Findings& findings, Kind kind, Phase phase, const std::function<std::string()>& describe);

}  // namespace espcks::audit
