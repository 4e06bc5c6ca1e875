#pragma once

#include "audit/labeller.hpp"
#include "audit/plain/plain_index.hpp"

/// The two leakage functions of spec/leakage.md, from the plaintext history alone.
namespace espcks::audit {

/// The paper does not say whether a batch has one timestamp or one for each triple.
enum class Clock : std::uint8_t { batch, triple };

/// L_Setup = ⊥ and L_Update = ⊥ leave only the order of events.
struct PaperLeakage {
  struct Search {
    std::uint32_t after_batch = 0;
    std::map<scheme::Id, std::multiset<std::size_t>> time_db;
    std::vector<std::size_t> upd;
    std::optional<Label> s_term;  // the paper's appendix counts this as part of Upd(q)

    bool operator==(const Search&) const = default;
  };

  std::size_t updates = 0;
  std::vector<Search> searches;

  bool operator==(const PaperLeakage&) const = default;
};

PaperLeakage paper_leakage(const PlainIndex& index, Clock clock = Clock::batch);

struct CorrectedLeakage {
  struct Update {
    std::size_t triples = 0;
    std::size_t vocabulary = 0;
  };
  struct Term {
    Label label = 0;  // equal for equal keywords between two updates
    bool is_present = false;
  };
  struct Row {
    std::uint32_t batch = 0;
    Label entry = 0;
    bool matches = false;
    std::vector<Label> cross_tags;  // ascending
  };
  struct Round {
    std::uint32_t after_batch = 0;
    std::vector<Term> terms;
  };
  struct Search {
    std::uint32_t after_batch = 0;
    std::vector<Round> overtaken;  // round 1 as it ran before, under an older r
    std::vector<Term> terms;
    std::vector<Row> rows;
  };

  std::vector<Update> updates;
  std::vector<Search> searches;
};

/// Besides the public parameters. Its labels are as `renumber` leaves them.
CorrectedLeakage corrected_leakage(const PlainIndex& index);

/// Numbers the labels of terms and of cross-tags by where they occur, and sorts them. A number then
/// shows nothing, and two accounts of one run are equal if they agree.
void renumber(std::vector<CorrectedLeakage::Search>& searches);

}  // namespace espcks::audit
