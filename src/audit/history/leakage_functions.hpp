#pragma once

#include "audit/history/plain_index.hpp"
#include "audit/labeller.hpp"

/// The two leakage functions of spec/leakage.md, from the plaintext history alone.
namespace espcks::audit {

enum class LeakageFunction : std::uint8_t { corrected, paper };

inline std::string_view name_of(LeakageFunction function) {
  return function == LeakageFunction::corrected ? "corrected" : "paper";
}

/// The paper does not say whether a batch has one timestamp or one for each triple.
enum class Clock : std::uint8_t { batch, triple };

/// L_Setup = ⊥ and L_Update = ⊥ leave only the order of events. If each triple is an update of its
/// own, that order shows how many of them a batch has.
struct PaperLeakage {
  struct Search {
    std::uint32_t after_batch = 0;
    std::map<scheme::Id, std::multiset<std::size_t>> time_db;
    std::vector<std::size_t> upd;
    std::optional<Label> s_term;  // the paper's appendix counts this as part of Upd(q)

    bool operator==(const Search&) const = default;
  };

  std::vector<std::size_t> updates_in_batch;
  std::vector<Search> searches;

  bool operator==(const PaperLeakage&) const = default;
};

PaperLeakage paper_leakage(const PlainIndex& index, Clock clock = Clock::batch);

struct CorrectedLeakage {
  struct Update {
    std::size_t triples = 0;
    std::size_t vocabulary = 0;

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

/// All that `repaired` may show besides its public parameters. Its labels are renumbered.
CorrectedLeakage corrected_leakage(const PlainIndex& index);

/// A search's terms and a row's cross-tags are sets, so the order in which their labels were given
/// must not show. This numbers each label by the places where it occurs, and sorts each set. The
/// function's value and the labelled view of one run are then equal, if they agree at all.
void renumber(std::vector<CorrectedLeakage::Search>& searches);

}  // namespace espcks::audit
