#include "audit/experiments/server_runs.hpp"
#include "audit/run/conversations.hpp"
#include "audit/run/deployment.hpp"
#include "audit/run/script.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

// A new process now and then, since an index is set up only once and a filter fills.
constexpr std::size_t kConversationsPerProcess = 50;
constexpr std::array kCapacities{200U, 64U, 100U, 65U, 0U, 200U, 63U, 1U, 66U, 100U};
constexpr std::size_t kMostDifferences = 8;

/// The requests of one conversation, under its name.
class Talk {
 public:
  Talk(Twins& twins, Departures& departures, std::size_t number, std::string name)
      : twins_(twins), departures_(departures), number_(number), name_(std::move(name)) {}

  bool agree_on(const Frames& frames) {
    return std::ranges::all_of(frames, [&](const Bytes& frame) {
      const std::string start =
          to_hex(first_bytes(frame)).substr(0, 64) + (frame.size() > 32 ? "..." : "");
      departures_.begin_step(number_, concat(name_, ", request ", ++requests_, " (", start, ")"),
                             Phase::update);
      return twins_.agree_on(frame);
    });
  }

 private:
  Twins& twins_;
  Departures& departures_;
  std::size_t number_;
  std::string name_;
  std::size_t requests_ = 0;
};

class FuzzedPair {
 public:
  FuzzedPair(const TestedServer& server, scheme::Parameters param, crypto::Random& random)
      : twins_(server, param.profile),
        departures_(server.departures),
        param_(param),
        random_(random),
        improviser_(random) {}

  /// Whether the servers agree on one more conversation.
  bool agree(std::size_t number) {
    Frames frames = next_conversation();
    Frames others = next_conversation();
    std::ranges::move(improviser_.strays(twins_.state()), std::back_inserter(others));
    for (std::size_t left = random_.below(3); left > 0; --left) mutate(frames, others, random_);
    for (const Bytes& frame : frames) improviser_.remember(frame);
    Talk talk(twins_, departures_, number, concat("mutated conversation ", number));
    // The first Hello ends an open batch, and the state shows what was stored.
    if (!talk.agree_on(frames) || !talk.agree_on({2, twins_.hello()})) return false;
    const auto database = twins_.database();
    return !database || talk.agree_on(improviser_.recall(*database));
  }

 private:
  Frames next_conversation() {
    const auto database = twins_.database();
    if (!database) return improviser_.setup(param_);
    return random_.below(2) == 0 ? improviser_.update(database->state())
                                 : improviser_.search(*database);
  }

  Twins twins_;
  Departures& departures_;
  scheme::Parameters param_;
  crypto::Random& random_;
  Improviser improviser_;
};

}  // namespace

void run_mutated_conversations(const TestedServer& server, scheme::Profile profile,
                               std::size_t conversations, std::uint64_t seed) {
  crypto::SeededRandom random(seed, "mutations");
  std::unique_ptr<FuzzedPair> pair;
  std::size_t processes = 0;
  std::size_t differences = 0;
  for (std::size_t done = 0; done < conversations && differences < kMostDifferences; ++done) {
    if (!pair || done % kConversationsPerProcess == 0) {
      const std::uint32_t capacity = kCapacities.at(processes++ % kCapacities.size());
      pair.reset();
      pair =
          std::make_unique<FuzzedPair>(server,
                                       scheme::Parameters{random.draw<scheme::VaultId>(), profile,
                                                          capacity_for(profile, capacity)},
                                       random);
    }
    if (pair->agree(done + 1)) continue;
    pair.reset();  // Their states may have parted.
    ++differences;
  }
  pair.reset();
  if (conversations == 0 || !server.departures.none()) return;
  std::size_t number = 0;
  for (const auto& [about, frames] : edge_conversations(profile, random)) {
    if (!server.departures.none()) return;  // the rest are slow, and would repeat the finding
    Twins twins(server);
    ++number;
    Talk(twins, server.departures, number, concat("edge conversation ", number, " (", about, ")"))
        .agree_on(frames);
  }
}

}  // namespace espcks::audit
