#pragma once

#include "leakage/audit.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tools/gate/client/checker.hpp"
#include "tools/gate/player.hpp"

namespace espcks::audit {

/// One process of each command, through one history. Each step is played, and then judged.
class HistoryCheck final : private Client {
 public:
  struct Options {
    Launcher client;  // ours, if there is none
    bool is_variant = false;
    bool stops_at_departure = false;  // otherwise it goes on while the requests can be followed
    bool keeps_view = true;
    Sink sink;
    std::size_t start = 1;  // which start of the client this is
    std::size_t least_capacity = 0;
  };

  /// Departures go to `server.departures`, and the client's random choices to `choices`.
  HistoryCheck(const Options& options, const TestedServer& server, RandomChoices& choices,
               const Settings& settings);

  /// Gives `run` the answers and the s-terms as they come, and the view if the history ends.
  Outcome run(const History& history, scheme::Profile profile, RecordedRun& run);

 private:
  /// Checks a step's requests, and says whether they could be followed to the step's end.
  using Check = std::function<bool(RequestReader&)>;

  Outcome setup(scheme::Profile profile, std::uint32_t capacity);
  // Once the run has stopped, these do nothing.
  void update(std::span<const scheme::Triple> triples) override;
  Answer search(const Words& words) override;

  void begin_step(const std::string& name, Phase phase);
  Outcome judge(const PlayedStep& played, const Check& check);
  Outcome judge_finished_step(const PlayedStep& played, const Check& check);
  Outcome judge_abandoned_step(const PlayedStep& played, const Check& check);
  bool check_requests(const PlayedStep& played, const Check& check);

  /// Our own client needs no check, and a variant is not held to the scheme.
  [[nodiscard]] bool checks_client() const { return options_.client && !options_.is_variant; }

  Options options_;
  const Workers& workers_;
  Departures& departures_;
  crypto::SeededRandom random_;
  ClientChecker checker_;
  ViewBuilder view_;
  ServerPair servers_;
  Player player_;
  const History* history_ = nullptr;
  RecordedRun* run_ = nullptr;
  Outcome outcome_;
  std::size_t steps_ = 0;
  std::size_t updates_ = 0;
};

}  // namespace espcks::audit
