#pragma once

#include <functional>

#include "leakage/fact.hpp"
#include "scheme/blocks/messages.hpp"

/// What every check reports in. A finding is a wrong answer, something in the server's view that
/// the leakage function does not give, or a departure: a message that is not the one that the
/// manual gives. Departures are what the gate, in tools/gate, looks for.
namespace espcks::audit {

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

/// An id that a search wrongly returned or missed.
struct WrongId {
  std::size_t search = 0;
  scheme::Id id{};
};

/// A value that is wrong or surprising, beside the one that was expected.
struct Contrast {
  struct Side {
    std::string label;
    std::string value;
  };

  std::string caption;
  Side found;
  Side expected;
};

/// How often each value of a byte occurs, where that is not uniform.
using ByteCounts = std::vector<std::uint64_t>;

/// The values behind a finding's first case, from which tools/report draws its picture.
using FirstCase = std::variant<std::monostate, Fact, WrongId, Contrast, ByteCounts>;

/// How far a finding reaches: its cases are in `affected` of the run's rows, searches or batches.
struct Extent {
  std::size_t affected = 0;
  std::size_t of = 0;
  std::string_view unit;
};

/// All the cases of one kind in one phase, with the first as evidence. Departures are kept apart
/// further: each field of each type of message has its own finding.
struct Finding {
  FindingKind kind = FindingKind::wrong_answer;
  Phase phase = Phase::search;
  std::string evidence;
  std::size_t count = 1;
  std::optional<Departure> departure;
  bool is_clients_fault = false;  // a wrong answer that the scheme's own flaw, F3, does not explain
  FirstCase first;
  std::optional<Extent> extent;
  /// The view is unlike the simulated one, and no value recurs in it that should not. A variant
  /// that leaks less gives this too, so it fails no claim.
  bool is_only_of_shape = false;
};

using Findings = std::vector<Finding>;

/// Whether it says that the messages are not those of the scheme on this history.
bool departs(const Finding& finding);

/// The places in spec/ that explain it.
std::string_view citation_of(const Finding& finding);

/// Counts one more case. `describe` and `first` may be slow, since they are called only for the
/// first case.
void note(Findings& findings, FindingKind kind, Phase phase,
          const std::function<std::string()>& describe,
          const std::function<FirstCase()>& first = {});

void append(Findings& findings, const Findings& more);

/// A name or a word, as evidence gives it. Of a long one, it keeps both ends.
std::string in_quotes(const std::string& text);

}  // namespace espcks::audit
