#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "audit/picture.hpp"

/// What every part of the auditor reports in. A finding is a wrong answer, something in the
/// server's view that the leakage function does not give, or a departure: a message that is not
/// the one that the manual gives. Departures are what the gate, in gate/, looks for. A variant is
/// somebody's changed scheme, of which only the view is judged.
///
/// To follow an audit, start at leakage/audit.hpp. README.md lists the folders.
namespace espcks::audit {

enum class Kind : std::uint8_t {
  // What the findings F1 to F7 and F9 of spec/errata.md predict.
  wrong_answer,
  filter_bits,
  pair_result,
  forward_link,
  keyword_equality,
  keyword_presence,
  cross_tag_equality,
  dead_match,
  sizes,
  upload_order,
  // The general checks find these, whatever their cause.
  not_simulatable,
  not_random,
  protocol_violation,
  history_mismatch,
  // Only the gate finds this, with the client's keys or by comparing a server with ours.
  nonconforming,
};

enum class Phase : std::uint8_t { update, search };

std::string_view name_of(Kind kind);

/// One row of one search. Both count from 0.
struct RowIndex {
  std::size_t search = 0;
  std::size_t row = 0;

  auto operator<=>(const RowIndex&) const = default;
};

/// "row 2 of search 1", counting from 1.
std::string describe(RowIndex row);

/// The first 64 bytes, which is as much of a value as a finding keeps.
Bytes first_bytes(ByteView value);

/// A field that is not what the manual gives.
struct Departure {
  std::string_view message;  // its type, or else "keys", "answer" or "error" for a driver's line
  std::size_t item = 0;      // from 1, through all the frames of a list; 0 for none
  std::string field;
  std::string_view line = "wire.md";  // a line of an algorithm, such as A2.11, or a page of spec/
  Bytes expected;
  Bytes received;
  std::string remark;
  std::size_t step = 0;  // one setup, update or search of a client, or one request to a server

  void add_remark(const std::string& more) { remark += (remark.empty() ? "" : ", ") + more; }
};

/// How far a finding reaches: its cases are in `affected` of the run's rows, searches or batches.
struct Extent {
  std::size_t affected = 0;
  std::size_t of = 0;
  std::string_view unit;
};

/// All the cases of one kind in one phase, with the first as evidence. Departures are kept apart
/// further: each field of each type of message has its own finding.
struct Finding {
  Kind kind = Kind::wrong_answer;
  Phase phase = Phase::search;
  std::string evidence;
  std::size_t count = 1;
  std::optional<Departure> departure;
  bool is_clients_fault = false;  // a wrong answer that the scheme's own flaw, F3, does not explain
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

/// Counts one more case, and returns the finding that has it. `describe` and `draw` may be slow,
/// since they are called only for the first case.
Finding& note(Findings& findings, Kind kind, Phase phase,
              const std::function<std::string()>& describe,
              const std::function<Pictures()>& draw = {});

/// A name or a word, as evidence gives it. Of a long one, it keeps both ends.
std::string in_quotes(const std::string& text);

}  // namespace espcks::audit
