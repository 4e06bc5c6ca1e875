#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "audit/picture.hpp"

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
  // What a variant of `paper` has left if it closes F1 and lacks R3.
  upload_order,
  // What no observer was written for.
  not_simulatable,
  not_random,
  protocol_violation,
  history_mismatch,
  // What takes the client's keys, or a second server.
  nonconforming,
};

enum class Phase : std::uint8_t { update, search };

std::string_view name_of(Kind kind);

/// As much of a value as a finding keeps.
Bytes first_bytes(ByteView value);

/// A field that is not what the manual gives.
struct Departure {
  std::string_view message;
  std::size_t item = 0;  // from 1, through all the frames of a list; 0 for none
  std::string field;
  std::string_view line = "wire.md";
  Bytes expected;
  Bytes received;
  std::string remark;
  std::size_t step = 0;

  void add_remark(const std::string& more) { remark += (remark.empty() ? "" : ", ") + more; }
};

/// Where cases occur: in so many of the run's rows, searches or batches.
struct Extent {
  std::size_t affected = 0;
  std::size_t of = 0;
  std::string_view unit;
};

/// All the cases of one kind in one phase, or of one topic, with the first as evidence.
struct Finding {
  Kind kind = Kind::wrong_answer;
  Phase phase = Phase::search;
  std::string evidence;
  std::size_t count = 1;
  std::string topic;
  std::optional<Departure> departure;
  bool is_erratum = true;  // false for a wrong answer that the scheme as printed does not explain
  Pictures pictures;
  std::optional<Extent> extent;
};

/// Whether it says that the messages are not those of the scheme on this history.
bool departs(const Finding& finding);

/// The places in spec/ that explain it.
std::string_view citation_of(const Finding& finding);

/// "3 cases, in 2 of 9 rows".
std::string cases_of(const Finding& finding);

using Findings = std::vector<Finding>;

/// Counts one more case. `describe` and `draw` are called only for the first.
void note(Findings& findings, Kind kind, Phase phase, const std::function<std::string()>& describe,
          const std::function<Pictures()>& draw = {});

/// A name or a word, as evidence gives it. Of a long one, it keeps both ends.
std::string in_quotes(const std::string& text);

}  // namespace espcks::audit
