#include "audit/parties/deployment.hpp"

#include "audit/parties/odxt.hpp"
#include "scheme/party/session.hpp"

namespace espcks::audit {

Deployment::Deployment(Options options, crypto::Random& random)
    : options_(std::move(options)),
      server_(connect()),
      client_([this](ByteView request) { return server_->exchange(request); }, random,
              options_.workers) {
  client_.setup(options_.profile, capacity_for(options_.profile, options_.capacity));
}

std::unique_ptr<party::Channel> Deployment::connect() {
  store::Store& store = options_.store != nullptr ? *options_.store : memory_;
  auto server = options_.profile == scheme::Profile::odxt
                    ? odxt::make_server(options_.workers)
                    : std::make_unique<party::Session>(store, party::Role::owner, options_.workers);
  return recorded(std::move(server), ++connections_, party::Role::owner, options_.sink);
}

void Deployment::reconnect() {
  server_.reset();
  server_ = connect();
  client_.say_hello();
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
