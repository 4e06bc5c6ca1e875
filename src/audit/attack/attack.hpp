#pragma once

#include "audit/attack/solver/solver.hpp"
#include "audit/leakage/audit.hpp"
#include "audit/report/page.hpp"

/// `espcks attack`: a server that knows some of the documents tries to name the words of each
/// query. See spec/attack.md.
///
/// This folder is the experiment, and has all the plaintext. The attacker is solver/. It gets the
/// known documents, the view, and the stored ids that answer each search. Those ids come from the
/// client, and stand for the fetches that a vault's server would see.
///
/// The solver is called only as `name_words`, with the two structs of solver/inputs.hpp, and
/// ci/layers.py keeps it from including a history or a key. `GroundTruth` fills those structs, so
/// it is the place to check what the attacker is told. injection.hpp is a second experiment.
namespace espcks::audit {

/// What the attacker sees: the paper's leakage function alone, or a real view of either profile.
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

/// The plaintext of an attack. It makes the attacker's inputs, and scores the words that it names.
class GroundTruth {
 public:
  /// `history` must have been made with `UpdatePolicy::versioned`.
  explicit GroundTruth(const History& history);

  [[nodiscard]] const Words& documents() const { return documents_; }
  [[nodiscard]] std::size_t vocabulary() const { return vocabulary_.size(); }
  /// Every version of these documents, and of the others only how many there are.
  [[nodiscard]] attack::PriorKnowledge knowledge_of(const Names& documents) const;

  /// What the paper's L_Search gives.
  [[nodiscard]] attack::Observations claimed() const;
  /// A real run's view, and the ids that a vault would fetch.
  [[nodiscard]] attack::Observations observations_of(const Run& run) const;
  /// Whether the Bloom filter erred in this search. Its true query then does not fit what was seen,
  /// so the search must be kept from the attacker.
  [[nodiscard]] bool met_false_positive(const attack::Observations& seen, std::size_t search) const;

  [[nodiscard]] Scores score(const attack::NamedWords& naming) const;

 private:
  const History& history_;
  PlainIndex index_;
  Words vocabulary_;
  Words documents_;
  std::map<scheme::Id, attack::PriorKnowledge::Version> versions_;
};

/// A part of the view that can be hidden from the attacker, to see how much it adds.
enum class Channel : std::uint8_t { upload_order, filter_bits };

inline std::string_view name_of(Channel channel) {
  return name_of(channel == Channel::upload_order ? Kind::upload_order : Kind::filter_bits);
}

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
  std::set<Channel> without;
  std::vector<Level> levels;
};

/// At each of `kLevels`, for each of `shares`. A larger share has the documents of a smaller one.
AttackReport attack_with_known_data(const Workload& workload, const std::vector<double>& shares,
                                    const Settings& settings,
                                    const std::set<Channel>& without = {});

/// Returns the finished page.
std::string render_page(Page& page, const AttackReport& report);
std::string render_json(const AttackReport& report);

}  // namespace espcks::audit
