#include "tools/gate/server/server_pair.hpp"
#include "tools/gate/shrink/shrink.hpp"

namespace espcks::audit {
namespace {

/// A conversation as elements that can be taken out, one for each request.
class ConversationElements {
 public:
  explicit ConversationElements(Frames requests) : requests_(std::move(requests)) {
    Findings unused;
    Departures departures(unused);
    ServerPair ours({nullptr, departures});
    for (std::size_t i = 0; i < requests_.size(); ++i) {
      const Bytes& request = requests_[i];
      const bool continues_operation =
          i > 0 &&
          wire::is<wire::Entries, wire::Counts, wire::Cells, wire::Commit, scheme::Probes>(request);
      by_operation_.push_back(continues_operation ? by_operation_.back() : i);
      by_type_.push_back(request.size() > 1 ? request[1] : 0);
      alone_.push_back(i);
      states_.push_back(ours.state());
      ours.send(request);
    }
  }

  [[nodiscard]] std::size_t size() const { return requests_.size(); }
  [[nodiscard]] std::vector<Grouping> groupings() const {
    return {by_operation_, by_type_, alone_};
  }

  /// Our own server gets them first, to leave out any whose reply the manual leaves open.
  [[nodiscard]] Frames with_only(const Elements& kept) const {
    Frames sent;
    const auto record = [&](const Frame& frame) {
      if (frame.is_request) sent.emplace_back(frame.bytes.begin(), frame.bytes.end());
    };
    Findings unused;
    Departures departures(unused);
    ServerPair ours({.departures = departures, .sink = record});
    for (const std::size_t element : kept) ours.check(adjusted(element, kept, ours.state()));
    return sent;
  }

 private:
  /// Rewrites a request's batch number, nonce and number of keywords to fit the shortened
  /// conversation. Without that, taking out one batch would make every later Begin wrong.
  [[nodiscard]] Bytes adjusted(std::size_t element, const Elements& kept,
                               const wire::State& now) const {
    const Bytes& original = requests_[element];
    if (!wire::is<wire::Begin, scheme::Tokens>(original)) return original;
    auto request = decoded_if_valid(original);
    if (!request) return original;
    const wire::State& then = states_[element];
    if (auto* tokens = std::get_if<scheme::Tokens>(&*request)) {
      if (tokens->r == then.r) tokens->r = now.r;
    } else if (auto* begin = std::get_if<wire::Begin>(&*request)) {
      begin->r = adjusted_nonce(*begin, then, now);
      begin->batch += now.batch - then.batch;
      begin->keywords -= std::min(begin->keywords, counts_dropped(element, kept));
    }
    return wire::encode(*request);
  }

  static scheme::Nonce adjusted_nonce(const wire::Begin& begin, const wire::State& then,
                                      const wire::State& now) {
    const bool repeated_last_batch = begin.batch == then.batch && begin.r == then.r;
    if (repeated_last_batch) return now.r;
    const bool had_acceptable_nonce = !then.claimed || begin.r == then.claim;
    return had_acceptable_nonce && now.claimed ? now.claim : begin.r;
  }

  /// How many counters of the batch that starts at element `begin` are in frames that are not kept.
  [[nodiscard]] std::uint32_t counts_dropped(std::size_t begin, const Elements& kept) const {
    std::size_t dropped = 0;
    for (std::size_t i = begin; i < size() && by_operation_[i] == begin; ++i) {
      if (!wire::is<wire::Counts>(requests_[i]) || std::ranges::binary_search(kept, i)) continue;
      dropped += requests_[i].size() / sizeof(scheme::Ecnt);
    }
    return static_cast<std::uint32_t>(dropped);
  }

  Frames requests_;
  std::vector<wire::State> states_;  // before each request
  Grouping by_operation_;            // an operation is a batch, or rounds 2 and 3 of a search
  Grouping by_type_;
  Grouping alone_;
};

}  // namespace

Reduction shrink_conversation(Frames& requests, const Target& target, const RecordedRun& failure,
                              std::chrono::steady_clock::time_point deadline) {
  const ConversationElements all(requests);
  const auto fails_with_only = [&](const Elements& kept) {
    CaseResult result = run_cases({saved_conversation_case(all.with_only(kept))}, target);
    if (result.requests.empty() || !is_same_failure(failure, result.run)) return false;
    requests = std::move(result.requests);
    return true;
  };
  return reduce(all.size(), all.groupings(), fails_with_only, deadline);
}

}  // namespace espcks::audit
