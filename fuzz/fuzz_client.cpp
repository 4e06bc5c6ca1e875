// The owner and the user on any replies: those of a real server, disturbed on their way.
#include "fuzz/fuzz.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "scheme/party/user.hpp"
#include "scheme/store/memory_store.hpp"

using namespace espcks;

namespace {

class Disturbed final : public party::Channel {
 public:
  Disturbed(store::Store& store, fuzz::Choices& choices, bool& is_honest)
      : server_(store, party::Role::owner), choices_(choices), is_honest_(is_honest) {}

  Bytes exchange(ByteView request) override {
    fuzz::require(fuzz::accepts([&] { wire::decode(request); }),
                  "a client sends valid frames only");
    const Bytes honest = server_.exchange(request);
    Bytes reply = honest;
    choices_.disturb(reply);
    if (reply != honest) is_honest_ = false;
    return reply;
  }

 private:
  party::Session server_;
  fuzz::Choices& choices_;
  bool& is_honest_;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using scheme::Op;
  fuzz::Choices choices({data, size});
  const auto param = choices.byte() % 2 == 0 ? scheme::Parameters{{}, scheme::Profile::repaired, 0}
                                             : scheme::Parameters{{}, scheme::Profile::paper, 8};
  const scheme::Id one{{1}};
  const scheme::Id two{{2}};
  const std::vector<scheme::Triple> triples{
      {Op::add, one, "a"}, {Op::add, one, "b"}, {Op::add, two, "a"}, {Op::add, {}, "b"}};

  crypto::SeededRandom random(1);
  store::MemoryStore store;
  bool is_honest = true;
  std::set<scheme::Id> answer;
  const bool finished = fuzz::accepts([&] {
    party::Link link(std::make_unique<Disturbed>(store, choices, is_honest));
    const scheme::Keys sk = scheme::setup_keys(random);
    scheme::OwnerState st = scheme::setup_state(param);
    party::send_setup(link, sk, param, st);
    wire::State state = link.hello(param);  // stale by the time of the search
    const auto update = scheme::update(sk, param, st, triples, scheme::draw_nonce(random), {});
    party::send_update(link, sk, param, st, update);
    answer = party::search(link, sk, state, {"a", "b"}, random);
  });
  fuzz::require(answer.size() <= triples.size(), "no reply makes up more results than rows");
  if (is_honest)
    fuzz::require(finished && answer == std::set{one}, "honest replies give the answer");
  return 0;
}
