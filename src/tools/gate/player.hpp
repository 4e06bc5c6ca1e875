#pragma once

#include "leakage/parties/deployment.hpp"
#include "tools/gate/server/server_pair.hpp"

namespace espcks::audit {

/// What happened in one step of a history.
struct PlayedStep {
  std::vector<Exchange> exchanges;  // the client's requests, each with our own server's reply
  ReportedKeys keys;                // of a setup that passed
  ReportedIds answer;               // of a search that passed
  /// Passed if the client ended the step, whatever it sent. Departed if the server command's reply
  /// was not ours. Otherwise it is a failure whose text does not yet say in which step it came.
  Outcome outcome;
};

/// Gives a client its steps, and carries its requests to the servers. It stops a client that loops,
/// and has the servers' replies compared. What a request should hold is for HistoryCheck to judge.
class Player {
 public:
  struct Options {
    Launcher client;  // ours, if there is none
    bool is_variant = false;
    Sink sink;  // sees the requests, and the replies that the client gets
    /// May change a reply on its way to the client, or end the step with `CommandFailed`.
    std::function<void(ByteView request, Bytes& reply)> alter_reply;
  };

  /// Only our own client uses `random`.
  Player(Options options, ServerPair& servers, crypto::Random& random, Workers workers);
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;

  PlayedStep setup(scheme::Profile profile, std::uint32_t capacity);
  PlayedStep update(std::span<const scheme::Triple> triples);
  PlayedStep search(const std::vector<std::string>& words);
  /// Tells the commands to end, the client first.
  Outcome finish();

 private:
  PlayedStep play(const std::function<void()>& step);
  Bytes serve(ByteView request);

  Options options_;
  ServerPair& servers_;
  crypto::Random& random_;
  Workers workers_;
  // One of these two is the client.
  std::optional<DriverClient> theirs_;
  std::optional<Deployment> ours_;  // from Setup on
  std::size_t triples_ = 0;         // those so far, plus the capacity
  PlayedStep current_;
};

}  // namespace espcks::audit
