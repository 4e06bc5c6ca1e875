#include "tools/gate/player.hpp"

#include "support/text.hpp"

namespace espcks::audit {

Player::Player(Options options, ServerPair& servers, crypto::Random& random, Workers workers)
    : options_(std::move(options)),
      servers_(servers),
      random_(random),
      workers_(std::move(workers)) {
  if (options_.client) {
    theirs_.emplace(options_.client, std::bind_front(&Player::serve, this),
                    /*reports_keys=*/!options_.is_variant);
  }
}

PlayedStep Player::setup(scheme::Profile profile, std::uint32_t capacity) {
  triples_ = capacity;
  if (theirs_) return play([&] { current_.keys = theirs_->setup(profile, capacity); });
  const Deployment::Options options{profile, capacity, workers_,
                                    {},      nullptr,  std::bind_front(&Player::serve, this)};
  return play([&] { ours_.emplace(options, random_); });
}

PlayedStep Player::update(std::span<const scheme::Triple> triples) {
  triples_ += triples.size();
  return play([&] {
    if (theirs_) theirs_->update(triples);
    if (ours_) ours_->update(triples);
  });
}

PlayedStep Player::search(const std::vector<std::string>& words) {
  return play([&] {
    if (theirs_) current_.answer = theirs_->search(words);
    if (!ours_) return;
    for (const scheme::Id& id : ours_->search(words)) current_.answer.emplace(id.begin(), id.end());
  });
}

Outcome Player::finish() {
  const auto finish_client = [&] {
    if (theirs_) theirs_->finish();
  };
  const Outcome of_client = play(finish_client).outcome;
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
    current_.outcome = {Ending::could_not_run, error.what()};
  }
  return std::exchange(current_, {});
}

// The client is waiting for a reply here, so only an exception can end its step early.
Bytes Player::serve(ByteView request) {
  // This is far more than the frames of any list, and few enough to stop a client that loops.
  const std::size_t most_requests = 200 + triples_ / 16;
  if (current_.exchanges.size() == most_requests) {
    throw CommandFailed(Ending::broke_protocol, concat("sent more than ", most_requests,
                                                       " requests; a list goes in full frames"));
  }
  if (options_.sink) options_.sink({.connection = 1, .is_request = true, .bytes = request});
  ServerPair::Replies replies = servers_.send(request);
  if (replies.outcome.is_error()) throw CommandFailed(replies.outcome);
  if (options_.is_variant && wire::is<wire::Refusal>(replies.ours)) {
    throw CommandFailed(Ending::broke_protocol,
                        concat("made a change that the wire cannot carry: the server refuses its ",
                               wire::type_name(request), ": ",
                               cause_of(std::get<wire::Refusal>(wire::decode(replies.ours)))));
  }
  if (options_.alter_reply) options_.alter_reply(request, replies.theirs);
  if (options_.sink) options_.sink({.connection = 1, .is_request = false, .bytes = replies.theirs});
  if (!replies.outcome.has_passed()) throw CommandFailed(replies.outcome);
  current_.exchanges.push_back({Bytes(request.begin(), request.end()), std::move(replies.ours)});
  return std::move(replies.theirs);
}

}  // namespace espcks::audit
