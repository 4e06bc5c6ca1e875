#pragma once

#include "scheme/fuzzing/mutations.hpp"
#include "scheme/store/store.hpp"

namespace espcks::audit {

/// Random requests for one server. It has no key, so random values serve as well as a client's.
/// Now and then a size is at its limit or just past it, and a value repeats or nearly does.
class RandomRequests {
 public:
  explicit RandomRequests(crypto::Random& random) : random_(random) {}

  Frames setup(scheme::Parameters param);
  Frames update(const wire::State& state);
  Frames search(store::Database& database);
  /// Requests that would have been right at another time, to be mixed into a conversation.
  Frames untimely_requests(const wire::State& state);

  /// Call this with each request that was sent, whether or not it was accepted.
  void remember(ByteView request);
  /// Searches for the entries and counters that were sent since the last call, and for the counters
  /// that those replaced. The replies show a server that kept what a refusal should have dropped.
  Frames read_back(store::Database& database);

 private:
  bool is_rare() { return random_.below(12) == 11; }
  /// `usual`, or rarely one of `limits`.
  std::uint32_t usually(std::size_t usual, const std::vector<std::size_t>& limits);
  scheme::Scalar scalar();
  scheme::Entry entry();
  std::vector<scheme::Ecnt> ecnts(std::size_t count);
  scheme::Tokens tokens(store::Database& database);
  scheme::Probe probe(store::Database& database, const scheme::Address& addr);
  template <class Message, class Item>
  void append_list(Frames& frames, const std::vector<Item>& items);
  Frames with_filter(Frames frames, std::uint32_t triples);

  crypto::Random& random_;
  std::vector<scheme::Address> addresses_;
  std::vector<scheme::Ecnt> ecnts_;
  std::vector<wire::Begin> begins_;
  std::size_t addresses_read_back_ = 0;
  std::size_t ecnts_read_back_ = 0;
};

}  // namespace espcks::audit
