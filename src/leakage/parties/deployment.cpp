#include "leakage/parties/deployment.hpp"

#include "leakage/parties/odxt.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "scheme/party/user.hpp"

namespace espcks::audit {
namespace {

class ServeChannel final : public party::Channel {
 public:
  explicit ServeChannel(Serve serve) : serve_(std::move(serve)) {}
  Bytes exchange(ByteView request) override { return serve_(request); }

 private:
  Serve serve_;
};

}  // namespace

Deployment::Deployment(Options options, crypto::Random& random)
    : options_(std::move(options)),
      random_(random),
      link_(connect()),
      param_{random.draw<scheme::VaultId>(), options_.profile,
             capacity_for(options_.profile, options_.capacity)},
      sk_(scheme::setup_keys(random)),
      st_(scheme::setup_state(param_, options_.keyword_bound)) {
  if (is_baseline()) {
    odxt::setup(link_, param_);
  } else {
    party::send_setup(link_, sk_, param_, st_);
  }
}

party::Link Deployment::connect() {
  if (options_.other_server)
    return party::Link(std::make_unique<ServeChannel>(options_.other_server));
  store::Store& store = options_.store != nullptr ? *options_.store : memory_;
  auto server = is_baseline()
                    ? odxt::make_server(options_.workers)
                    : std::make_unique<party::Session>(store, party::Role::owner, options_.workers);
  return party::Link(
      recorded(std::move(server), ++connections_, party::Role::owner, options_.sink));
}

void Deployment::reconnect() {
  link_ = party::Link(nullptr);  // so that the index is really closed
  link_ = connect();
  link_.hello(param_);
}

void Deployment::update(std::span<const scheme::Triple> triples) {
  if (is_baseline()) return odxt::update(link_, sk_, param_, st_, triples, options_.workers);
  const scheme::Nonce r = scheme::draw_nonce(random_);
  const scheme::Update update = scheme::update(sk_, param_, st_, triples, r, options_.workers);
  party::send_update(link_, sk_, param_, st_, update, {}, options_.workers);
}

Answer Deployment::search(const Words& words) {
  const scheme::Query query(words.begin(), words.end());
  if (is_baseline())
    return odxt::search(link_, sk_, param_, st_.Cnt, query, random_, options_.workers);
  wire::State state = link_.hello(param_);  // the user has the keys, and nothing of st_
  return party::search(link_, sk_, state, query, random_, options_.workers);
}

}  // namespace espcks::audit
