#pragma once

#include <ctime>

#include "leakage/parties/deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"

namespace espcks::bench {

using audit::Step;
using audit::StepKind;
using audit::Workload;
using scheme::Profile;

struct Costs {
  double client_seconds = 0;
  double server_seconds = 0;
  std::size_t bytes_up = 0;
  std::size_t bytes_down = 0;
};

/// The three parties in memory on one thread, with each side's CPU time kept apart.
class Rig {
 public:
  Rig(Profile profile, const Workload& workload, std::size_t capacity = 0)
      : history(audit::make_history(workload, audit::UpdatePolicy::as_written)),
        deployment_({.profile = profile,
                     .capacity = std::max(capacity, history.triples()),
                     .sink = [this](const audit::Frame& frame) { cross(frame); }},
                    random_) {}

  void update() {
    for (const auto& batch : history.batches) deployment_.update(batch);
  }

  /// Throws unless the answer is the plaintext one.
  void search(std::size_t number) {
    const audit::PlainSearch& search = history.searches.at(number);
    const auto answer = deployment_.search(search.words);
    charge(costs_.client_seconds);
    if (history.names_of(answer) != search.expected) throw Error("a timed answer is wrong");
    since_ = cpu_seconds();
  }

  /// The costs since the last call.
  Costs take_costs() {
    charge(costs_.client_seconds);
    return std::exchange(costs_, {});
  }

  static inline bool is_server_running = false;
  const audit::History history;

 private:
  static double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

  void charge(double& seconds) {
    const double now = cpu_seconds();
    seconds += now - std::exchange(since_, now);
  }

  void cross(const audit::Frame& frame) {
    charge(frame.is_request ? costs_.client_seconds : costs_.server_seconds);
    (frame.is_request ? costs_.bytes_up : costs_.bytes_down) += frame.bytes.size();
    is_server_running = frame.is_request;
  }

  crypto::SeededRandom random_{1};
  Costs costs_;
  double since_ = cpu_seconds();
  audit::Deployment deployment_;
};

/// Documents of `words` keywords each, over a vocabulary of 8% of the pairs. Each has "a" to "e",
/// except that only every other one has "b". Search 0 is "a c", 1 is "a c d e", and 2 is "a b".
inline Workload uniform_documents(std::size_t documents, std::size_t words) {
  Workload workload;
  const std::size_t vocabulary = documents * words * 8 / 100;
  for (std::size_t d = 0, next = 0; d < documents; ++d) {
    Step& step = workload.emplace_back(Step{StepKind::add, concat(d), {"a", "c", "d", "e"}});
    if (d % 2 == 0) step.words.emplace_back("b");
    while (step.words.size() < words) step.words.push_back(concat("word", next++ % vocabulary));
  }
  workload.push_back({StepKind::search, "", {"a", "c"}});
  workload.push_back({StepKind::search, "", {"a", "c", "d", "e"}});
  workload.push_back({StepKind::search, "", {"a", "b"}});
  return workload;
}

}  // namespace espcks::bench
