#pragma once

#include "leakage/run.hpp"
#include "tools/attack/solver/solver.hpp"
#include "tools/driver/process.hpp"
#include "tools/report/page.hpp"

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
/// The last level is there only with a user's client.
inline constexpr std::array kLevels{"claimed", "repaired", "paper", "variant"};

inline constexpr std::size_t kMostAttackedSearches = 20'000;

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
  Score two_word_queries;
  Score longer_queries;
  std::vector<Words> named;  // for each search, even a dummy one, which is not scored
  std::size_t capped = 0;
  bool was_cut_short = false;
};

/// The plaintext of an attack. It makes the attacker's inputs, and scores the words that it names.
class GroundTruth {
 public:
  /// `history` must have been made with `UpdatePolicy::versioned`.
  explicit GroundTruth(const History& history);

  /// The real ones. A dummy document is never known.
  [[nodiscard]] const Words& documents() const { return documents_; }
  [[nodiscard]] const Words& vocabulary() const { return vocabulary_; }
  [[nodiscard]] const PlainIndex& index() const { return index_; }
  [[nodiscard]] const auto& versions() const { return versions_; }
  /// Every version of these documents, and of the others only how many there are.
  [[nodiscard]] attack::PriorKnowledge knowledge_of(const Names& documents) const;

  /// What the paper's L_Search gives.
  [[nodiscard]] attack::Observations claimed() const;
  /// A real run's view, and the ids that a vault would fetch.
  [[nodiscard]] attack::Observations observations_of(const RecordedRun& run) const;
  /// Whether the Bloom filter erred in this search. Its true query then does not fit what was seen,
  /// so the search must be kept from the attacker.
  [[nodiscard]] bool met_false_positive(const attack::Observations& seen, std::size_t search) const;

  [[nodiscard]] Scores score(const attack::NamedWords& naming) const;

 private:
  const History& history_;
  PlainIndex index_;
  Words vocabulary_;
  Words documents_;
  std::size_t dummy_documents_ = 0;
  std::map<scheme::Id, attack::PriorKnowledge::Version> versions_;
};

using ObservationsByLevel = std::vector<attack::Observations>;

/// In variant_view.cpp. What the attacker can use of a variant's view, from the last of as many
/// runs as it takes to rule out chance. Throws if its rows or its answers are not those of the
/// history.
attack::Observations observations_of_variant(const std::function<RecordedRun()>& run_client,
                                             const GroundTruth& truth);

/// One choice of the documents that the server knows.
struct KnownShare {
  std::size_t run = 0;  // from 1
  double percent = 0;
  Names documents;
};

struct AttackMethod {
  std::size_t runs = 1;           // how often the known documents are drawn
  std::set<FindingKind> without;  // of attack::kChannels
  Launcher client;                // a variant, if there is one
  scheme::Profile client_profile = scheme::Profile::repaired;
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  /// Sees all the inputs before the attacker does.
  std::function<void(const GroundTruth&, const ObservationsByLevel&,
                     const std::vector<KnownShare>&)>
      on_inputs;
};

struct AttackReport {
  struct Level {
    std::string_view name;
    double known = 0;  // in percent
    std::size_t known_documents = 0;
    std::optional<std::uint64_t> bytes;  // that crossed the wire; `claimed` has no run
    std::vector<Scores> runs;
  };

  std::uint64_t seed = 0;
  KeywordBound keyword_bound;  // of the level `repaired`
  std::size_t documents = 0;
  std::size_t vocabulary = 0;
  std::size_t triples = 0;
  std::size_t searches = 0;
  std::size_t left_out = 0;  // searches that met a false positive
  std::set<FindingKind> without;
  std::size_t level_count = 0;                // the first so many of `kLevels`
  std::set<FindingKind> channels_of_variant;  // that the attacker could use
  std::vector<Level> levels;                  // by share, and then by level
};

/// At each of `kLevels`, for each of `shares`. In one run, a larger share has the documents of a
/// smaller one.
AttackReport attack_with_known_data(const Workload& workload, const std::vector<double>& shares,
                                    const Settings& settings, const AttackMethod& method = {});

/// Returns the finished page.
std::string render_page(Page& page, const AttackReport& report);
std::string render_json(const AttackReport& report);
std::string render_csv(const AttackReport& report);
bool is_attack_csv(std::string_view start);

// The three files of --export, in export.cpp.
std::string view_as_json(const ObservationsByLevel& seen);
std::string knowledge_as_json(const GroundTruth& truth, const std::vector<KnownShare>& shares);
std::string truth_as_json(const GroundTruth& truth);
bool is_exported_view(std::string_view start);

}  // namespace espcks::audit
