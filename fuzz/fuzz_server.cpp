// The server on any sequence of messages. Real requests are the raw material, since random bytes
// would never get through a batch.
#include "audit/run/deployment.hpp"
#include "fuzz/fuzz.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/session.hpp"

using namespace espcks;

namespace {

std::vector<Bytes> real_requests() {
  std::vector<Bytes> requests;
  const auto keep = [&](const audit::Frame& frame) {
    if (frame.is_request) requests.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  const auto workload = audit::parse_workload("add 1 a b\nadd 2 b\nsearch a b");
  crypto::SeededRandom random(1);
  for (const auto profile : {scheme::Profile::repaired, scheme::Profile::paper}) {
    audit::Deployment deployment({.profile = profile, .capacity = 8, .sink = keep}, random);
    deployment.play(audit::make_history(workload, audit::layer_of(profile)));
    requests.push_back(wire::encode(wire::Switch{deployment.param().vault, 1}));
  }
  requests.push_back(wire::encode(wire::Pieces{{{{}, true, {1, 2, 3}}}}));
  requests.push_back(wire::encode(wire::Fetch{{{}}}));
  return requests;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::vector<Bytes> requests = real_requests();
  store::MemoryStore store;
  std::array sessions{party::Session(store, party::Role::owner),
                      party::Session(store, party::Role::owner),
                      party::Session(store, party::Role::user)};
  fuzz::Choices choices({data, size});
  Bytes before = store.contents();
  for (int step = 0; step < 48 && choices.any_left(); ++step) {
    const std::size_t connection = choices.byte() % sessions.size();
    Bytes request = requests[choices.byte() % requests.size()];
    choices.disturb(request);
    const wire::Message reply = wire::decode(sessions.at(connection).exchange(request));
    Bytes after = store.contents();
    if (std::holds_alternative<wire::Refusal>(reply)) {
      fuzz::require(after == before, "a refused message leaves the store unchanged");
    }
    if (connection == 2) fuzz::require(after == before, "a user changes nothing");
    before = std::move(after);
  }
  return 0;
}
