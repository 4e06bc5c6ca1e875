#pragma once

#include <iosfwd>
#include <map>
#include <variant>

#include "espcks/scheme.hpp"

/// The manual's leakage.md defines the two functions, and audit.md the findings. Times are batch
/// numbers, from 1. A label stands for a value of which only equality is known. Labels are numbered
/// so that equal leakages compare equal. Failures throw `Error`.
namespace espcks {

/// The recorder, for `Scheme::Options::tap`. It writes all that one scheme's server sees to
/// `trace`, which must outlive the scheme. `espcks explain --trace` reads the same format.
Tap record_to(std::ostream& trace);

/// The calls that a `Scheme` gets after its Setup.
struct Update {
  std::vector<Triple> L;
};
struct Search {
  std::vector<std::string> Q;
};
using History = std::vector<std::variant<Update, Search>>;

struct PaperLeakage {
  struct OfSearch {
    std::size_t after_batch = 0;
    std::map<std::string, std::multiset<std::size_t>> TimeDB;
    std::vector<std::size_t> Upd;
    std::optional<std::size_t> s_term;  // a label, if there is a row
    bool operator==(const OfSearch&) const = default;
  };
  std::size_t updates = 0;
  std::vector<OfSearch> searches;
  bool operator==(const PaperLeakage&) const = default;
};

struct CorrectedLeakage {
  struct OfUpdate {
    std::size_t triples = 0;
    std::size_t vocabulary = 0;
    bool operator==(const OfUpdate&) const = default;
  };
  struct Row {
    std::size_t batch = 0;
    std::size_t entry = 0;  // a label
    bool matches = false;
    std::vector<std::size_t> cross_tags;  // labels
    bool operator==(const Row&) const = default;
  };
  struct OfSearch {
    std::size_t after_batch = 0;
    std::map<std::size_t, bool> terms;  // each keyword's label, and whether it was ever added
    std::vector<Row> rows;
    bool operator==(const OfSearch&) const = default;
  };
  std::vector<OfUpdate> updates;
  std::vector<OfSearch> searches;
  bool operator==(const CorrectedLeakage&) const = default;
};

/// The profile decides which triples the scheme gets.
PaperLeakage paper_leakage(const History& history, Profile profile);
CorrectedLeakage corrected_leakage(const History& history, Profile profile);

enum class Leakage : std::uint8_t { corrected, paper };

struct Finding {
  std::string kind;  // such as "pair-result"
  std::size_t cases = 0;
  std::string evidence;  // of the first case
  std::string spec;      // where the manual explains it
};

/// Runs the history, and returns each wrong answer and each leak beyond the function. An empty
/// result means that this one run found nothing. It is not a proof.
std::vector<Finding> audit_history(const History& history, Profile profile,
                                   Leakage allowed = Leakage::corrected, std::uint64_t seed = 0);

/// The same for a recorded trace of the history. A trace has no answers, so check those apart.
std::vector<Finding> audit_trace(std::istream& trace, const History& history,
                                 Leakage allowed = Leakage::corrected, std::uint64_t seed = 0);

}  // namespace espcks
