#pragma once

#include "leakage/history/history.hpp"
#include "support/workers.hpp"

/// The parties that an audit runs. deployment.hpp joins our own client to our own server, and
/// ref_deployment.hpp does the same for the plain algorithms. odxt.hpp is the paper's baseline.
namespace espcks::audit {

/// The owner and the user of Algorithms 2 and 3, once Setup has run.
class Client {
 public:
  virtual ~Client() = default;

  virtual void update(std::span<const scheme::Triple> triples) = 0;
  /// The words are as the workload has them, so one may come twice.
  virtual Answer search(const Words& words) = 0;
};

/// Gives the client each step of a history, and returns its answers.
std::vector<Answer> play(const History& history, Client& client, const Workers& workers = {});

/// The capacity that Setup announces for a history of this many triples.
std::uint32_t capacity_for(scheme::Profile profile, std::size_t triples);

}  // namespace espcks::audit
