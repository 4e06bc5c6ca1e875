#pragma once

#include "leakage/parties/deployment.hpp"
#include "leakage/parties/ref_deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"

/// Holds the plain algorithms and the tuned ones together. The `history` fuzz target uses it too.
namespace espcks::testing {

struct Outcome {
  std::vector<Bytes> frames;
  std::vector<std::set<scheme::Id>> answers;

  audit::Sink sink() {
    return [this](const audit::Frame& f) { frames.emplace_back(f.bytes.begin(), f.bytes.end()); };
  }

  void play(audit::Client&& parties, const audit::History& history) {
    answers = audit::play(history, parties);
  }
};

/// One history through both, with the same random values.
struct BothRuns {
  BothRuns(const audit::History& history, scheme::Profile profile, std::size_t capacity,
           std::uint64_t seed) {
    crypto::SeededRandom random(seed);
    plain.play(
        audit::RefDeployment(profile, capacity, random, plain.sink(), {}, history.keyword_bound),
        history);
    crypto::SeededRandom again(seed);
    tuned.play(audit::Deployment({.profile = profile,
                                  .capacity = capacity,
                                  .sink = tuned.sink(),
                                  .keyword_bound = history.keyword_bound},
                                 again),
               history);
  }

  /// The first one, or nothing.
  [[nodiscard]] std::string difference() const {
    if (plain.frames == tuned.frames) return plain.answers == tuned.answers ? "" : "an answer";
    const auto frame = std::ranges::mismatch(plain.frames, tuned.frames).in1;
    if (frame == plain.frames.end()) return "the number of frames";
    return concat("frame ", frame - plain.frames.begin() + 1, ", ", wire::type_name(*frame));
  }

  Outcome plain;
  Outcome tuned;
};

}  // namespace espcks::testing
