#pragma once

#include "leakage/history/plain_index.hpp"
#include "leakage/labeller.hpp"

/// The values of the two leakage functions of spec/leakage.md: all that a server is allowed to
/// learn from each update and each search. functions.cpp computes them from the plaintext alone.
namespace espcks::audit {

enum class LeakageFunction : std::uint8_t { corrected, paper };

inline std::string_view name_of(LeakageFunction function) {
  return function == LeakageFunction::corrected ? "corrected" : "paper";
}

/// The paper does not say whether a batch has one timestamp or one for each triple.
enum class Clock : std::uint8_t { batch, triple };

struct PaperLeakage {
  /// L_Update is empty, which leaves only the fact that updates took place.
  struct Update {
    std::size_t timestamps = 1;  // that the batch takes up

    bool operator==(const Update&) const = default;
  };
  /// L_Search(q) = (TimeDB(q), Upd(q)).
  struct Search {
    std::uint32_t after_batch = 0;
    std::map<scheme::Id, std::multiset<std::size_t>> time_db;
    std::vector<std::size_t> upd;
    // We grant the paper these two besides.
    std::optional<Label> s_term;  // equal for equal s-terms, as its appendix has it
    std::vector<bool> is_result;  // for each row: whether it adds an id of TimeDB(q)

    bool operator==(const Search&) const = default;
  };

  std::vector<Update> updates;
  std::vector<Search> searches;

  bool operator==(const PaperLeakage&) const = default;
};

struct CorrectedLeakage {
  struct Update {
    std::size_t triples = 0;
    std::size_t counters = 0;  // the length of C

    bool operator==(const Update&) const = default;
  };
  struct Term {
    Label label = 0;  // equal for equal keywords between two updates
    bool is_present = false;

    bool operator==(const Term&) const = default;
  };
  struct Row {
    std::uint32_t batch = 0;
    Label entry = 0;
    bool matches = false;
    std::vector<Label> cross_tags;  // ascending

    bool operator==(const Row&) const = default;
  };
  struct Round {
    std::uint32_t after_batch = 0;
    std::vector<Term> terms;

    bool operator==(const Round&) const = default;
  };
  struct Search {
    std::uint32_t after_batch = 0;
    std::vector<Round> overtaken;  // round 1 as it ran before, under an older r
    std::vector<Term> terms;
    std::vector<Row> rows;

    bool operator==(const Search&) const = default;
  };

  std::vector<Update> updates;
  std::vector<Search> searches;

  bool operator==(const CorrectedLeakage&) const = default;
};

PaperLeakage paper_leakage(const PlainIndex& index, Clock clock = Clock::batch);
/// All that `repaired` may show besides its public parameters. Its labels are renumbered.
CorrectedLeakage corrected_leakage(const PlainIndex& index);

/// A search's terms and a row's cross-tags are sets, so the order in which their labels were given
/// must not show. This numbers each label by the places where it occurs, and sorts each set. The
/// function's value and the labelled view of one run are then equal, if they agree at all. It is in
/// renumber.cpp.
void renumber(std::vector<CorrectedLeakage::Search>& searches);

}  // namespace espcks::audit
