#include "audit/gate/player.hpp"

#include "audit/parties/own_client.hpp"
#include "support/text.hpp"

namespace espcks::audit {

Player::Player(Options options, ServerPair& servers, crypto::Random& random, const Workers& workers)
    : options_(std::move(options)), servers_(servers) {
  const Serve server = std::bind_front(&Player::serve, this);
  if (options_.client) {
    client_ = std::make_unique<DriverClient>(options_.client, server,
                                             /*reports_keys=*/!options_.is_variant);
  } else {
    client_ = std::make_unique<OwnClient>(server, random, workers);
  }
}

PlayedStep Player::setup(scheme::Profile profile, std::uint32_t capacity) {
  triples_ = capacity;
  return play([&] { current_.keys = client_->setup(profile, capacity); });
}

PlayedStep Player::update(std::span<const scheme::Triple> triples) {
  triples_ += triples.size();
  return play([&] { client_->update(triples); });
}

PlayedStep Player::search(const std::vector<std::string>& words) {
  return play([&] { current_.answer = client_->search(words); });
}

Outcome Player::finish() {
  const Outcome of_client = play([&] { client_->finish(); }).outcome;
  return of_client.has_passed() ? servers_.finish() : of_client;
}

PlayedStep Player::play(const std::function<void()>& step) {
  try {
    step();
  } catch (const CommandFailed& failure) {
    current_.outcome = failure.outcome();
    // A server's failure comes through `serve` with its blame already.
    if (current_.outcome.blamed == Outcome::Party::none)
      current_.outcome.blamed = Outcome::Party::client;
  } catch (const Error& error) {
    current_.outcome = {Outcome::Kind::could_not_run, error.what()};
  }
  return std::exchange(current_, {});
}

// The client is waiting for a reply here, so only an exception can end its step early.
Bytes Player::serve(ByteView request) {
  // This is far more than the frames of any list, and few enough to stop a client that loops.
  const std::size_t most_requests = 200 + triples_ / 16;
  if (current_.exchanges.size() == most_requests) {
    throw CommandFailed(
        Outcome::Kind::broke_protocol,
        concat("sent more than ", most_requests, " requests; a list goes in full frames"));
  }
  if (options_.sink) options_.sink({.connection = 1, .is_request = true, .bytes = request});
  ServerPair::Replies replies = servers_.send(request);
  if (replies.outcome.is_error()) throw CommandFailed(replies.outcome);
  if (options_.is_variant && wire::is<wire::Refusal>(replies.ours)) {
    throw CommandFailed(Outcome::Kind::broke_protocol,
                        concat("made a change that the wire cannot carry: the server refuses its ",
                               wire::type_name(request), ": ",
                               std::get<wire::Refusal>(wire::decode(replies.ours)).text));
  }
  if (options_.alter_reply) options_.alter_reply(request, replies.theirs);
  if (options_.sink) options_.sink({.connection = 1, .is_request = false, .bytes = replies.theirs});
  if (!replies.outcome.has_passed()) throw CommandFailed(replies.outcome);
  current_.exchanges.push_back({Bytes(request.begin(), request.end()), std::move(replies.ours)});
  return std::move(replies.theirs);
}

}  // namespace espcks::audit
