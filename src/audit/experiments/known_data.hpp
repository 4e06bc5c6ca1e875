#pragma once

#include "audit/attack/solver.hpp"
#include "audit/experiments/audit.hpp"

/// Runs the attacker of attack/ on a history, and scores it. See spec/attack.md.
namespace espcks::audit {

inline constexpr std::array kLevels{"claimed", "repaired", "paper"};

struct Score {
  std::size_t named = 0;
  std::size_t of = 0;

  [[nodiscard]] double share() const {
    return of == 0 ? 0 : static_cast<double>(named) / static_cast<double>(of);
  }
};

struct Scores {
  Score s_terms;
  Score x_terms;
  Score queries;
  std::vector<Words> named;  // for each search
  std::size_t capped = 0;
};

/// The plaintext's side of an attack: it hands over what the server is to know, and marks answers.
class Referee {
 public:
  /// `history` has been through R2.
  explicit Referee(const History& history);

  [[nodiscard]] const Words& documents() const { return documents_; }
  [[nodiscard]] std::size_t vocabulary() const { return vocabulary_.size(); }
  [[nodiscard]] attack::Knowledge knowledge_of(const Names& documents) const;

  /// The paper's L_Search.
  [[nodiscard]] attack::Sightings claimed() const;
  /// A real run's view, and the ids that a vault would fetch.
  [[nodiscard]] attack::Sightings sightings_of(const Run& run) const;
  /// Whether the Bloom filter erred in this search, which no true query would then fit.
  [[nodiscard]] bool met_false_positive(const attack::Sightings& seen, std::size_t search) const;

  [[nodiscard]] Scores score(const attack::Naming& naming) const;

 private:
  const History& history_;
  PlainIndex index_;
  Words vocabulary_;
  Words documents_;
  std::map<scheme::Id, attack::Knowledge::Version> versions_;
};

struct AttackReport {
  struct Level {
    std::string_view name;
    double known = 0;  // in percent
    std::size_t known_documents = 0;
    Scores scores;
  };

  std::uint64_t seed = 0;
  std::size_t documents = 0;
  std::size_t vocabulary = 0;
  std::size_t triples = 0;
  std::size_t searches = 0;
  std::size_t left_out = 0;  // searches that met a false positive
  std::vector<Level> levels;
};

/// At each of `kLevels`, for each of `shares`. A larger share has the documents of a smaller one.
AttackReport attack_with_known_data(const Workload& workload, const std::vector<double>& shares,
                                    const Settings& settings);

}  // namespace espcks::audit
