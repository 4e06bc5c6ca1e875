#include "audit/run/deployment.hpp"

#include "audit/run/odxt.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "scheme/party/user.hpp"

namespace espcks::audit {
namespace {

class Forwarder final : public party::Channel {
 public:
  explicit Forwarder(Serve serve) : serve_(std::move(serve)) {}
  Bytes exchange(ByteView request) override { return serve_(request); }

 private:
  Serve serve_;
};

}  // namespace

std::uint32_t capacity_for(scheme::Profile profile, std::size_t triples) {
  if (profile == scheme::Profile::repaired) return 0;
  if (triples > wire::kMaxTriples) {
    throw Error(concat("this profile holds at most ", wire::kMaxTriples, " triples"));
  }
  return static_cast<std::uint32_t>(triples);
}

Deployment::Deployment(Options options, crypto::Random& random)
    : options_(std::move(options)),
      random_(random),
      param_{random.draw<scheme::VaultId>(), options_.profile,
             capacity_for(options_.profile, options_.capacity)},
      sk_(scheme::setup_keys(random)),
      st_(scheme::setup_state(param_)),
      link_(connect()) {
  is_baseline() ? odxt::setup(link_, param_) : party::send_setup(link_, sk_, param_, st_);
}

party::Link Deployment::connect() {
  if (options_.server) return party::Link(std::make_unique<Forwarder>(options_.server));
  store::Store& store = options_.store != nullptr ? *options_.store : memory_;
  auto server = is_baseline()
                    ? odxt::make_server(options_.workers)
                    : std::make_unique<party::Session>(store, party::Role::owner, options_.workers);
  return party::Link(
      recorded(std::move(server), ++connections_, party::Role::owner, options_.sink));
}

void Deployment::reconnect() {
  link_ = party::Link(nullptr);
  link_ = connect();
  link_.hello(param_);
}

void Deployment::update(std::span<const scheme::Triple> triples) {
  if (is_baseline()) {
    odxt::update(link_, sk_, param_, st_, triples, options_.workers);
    return;
  }
  const scheme::Nonce r = scheme::draw_nonce(random_);
  const scheme::Update update = scheme::update(sk_, param_, st_, triples, r, options_.workers);
  party::send_update(link_, sk_, param_, st_, update, {}, options_.workers);
}

std::set<scheme::Id> Deployment::search(const scheme::Query& query) {
  if (is_baseline()) {
    return odxt::search(link_, sk_, param_, st_.Cnt, query, random_, options_.workers);
  }
  wire::State state = link_.hello(param_);  // the user has the keys, and nothing of st_
  return party::search(link_, sk_, state, query, random_, options_.workers);
}

std::vector<std::set<scheme::Id>> Deployment::play(const History& history) {
  std::vector<std::set<scheme::Id>> answers;
  in_order(
      history.batches.size(), history.searches,
      [&](std::uint32_t batch) { update(history.batches[batch - 1]); },
      [&](std::size_t s) {
        options_.workers.report("searching", s, history.searches.size());
        answers.push_back(search(history.searches[s].query()));
      });
  return answers;
}

}  // namespace espcks::audit
