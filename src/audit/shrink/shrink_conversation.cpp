#include "audit/run/twins.hpp"
#include "audit/shrink/shrink.hpp"

namespace espcks::audit {
namespace {

/// A conversation whose requests can be taken out. Those that stay keep their relation to the
/// server's state: a Begin that had the next number has the next one still.
class Conversation {
 public:
  explicit Conversation(Frames requests) : requests_(std::move(requests)) {
    Findings unused;
    Departures departures(unused);
    Twins ours({nullptr, departures});
    for (const Bytes& request : requests_) {
      const std::string_view name = wire::type_name(request);
      const bool goes_on = name == "Entries" || name == "Counts" || name == "Cells" ||
                           name == "Commit" || name == "Probes";
      by_operation_.push_back(goes_on && !alone_.empty() ? by_operation_.back() : alone_.size());
      by_type_.push_back(request.size() > 1 ? request[1] : 0);
      alone_.push_back(alone_.size());
      states_.push_back(ours.state());
      ours.send(request);
    }
  }

  [[nodiscard]] std::size_t size() const { return requests_.size(); }
  [[nodiscard]] std::vector<Grouping> groupings() const {
    return {by_operation_, by_type_, alone_};
  }

  [[nodiscard]] Bytes fitted(std::size_t atom, const Atoms& kept, const wire::State& now) const {
    const std::string_view name = wire::type_name(requests_[atom]);
    auto request =
        name == "Begin" || name == "Tokens" ? decoded_if_valid(requests_[atom]) : std::nullopt;
    if (!request) return requests_[atom];
    const wire::State& then = states_[atom];
    if (auto* tokens = std::get_if<scheme::Tokens>(&*request)) {
      if (tokens->r == then.r) tokens->r = now.r;
    } else if (auto* begin = std::get_if<wire::Begin>(&*request)) {
      const bool is_repeat = begin->batch == then.batch && begin->r == then.r;
      if (is_repeat) begin->r = now.r;
      if (!is_repeat && now.claimed && (!then.claimed || begin->r == then.claim))
        begin->r = now.claim;
      begin->batch += now.batch - then.batch;
      begin->keywords -= std::min(begin->keywords, counts_dropped(atom, kept));
    }
    return wire::encode(*request);
  }

 private:
  [[nodiscard]] std::uint32_t counts_dropped(std::size_t begin, const Atoms& kept) const {
    std::size_t dropped = 0;
    for (std::size_t atom = begin; atom < size() && by_operation_[atom] == begin; ++atom) {
      if (wire::type_name(requests_[atom]) != "Counts" || std::ranges::binary_search(kept, atom))
        continue;
      dropped += requests_[atom].size() / sizeof(scheme::Ecnt);
    }
    return static_cast<std::uint32_t>(dropped);
  }

  Frames requests_;
  std::vector<wire::State> states_;  // before each request
  Grouping by_operation_;
  Grouping by_type_;
  Grouping alone_;
};

}  // namespace

Cut shrink_conversation(
    Frames& requests, const Launcher& server,
    const std::function<bool(const Findings&, std::string_view error)>& is_same_failure,
    std::chrono::steady_clock::time_point deadline) {
  const Conversation conversation(requests);
  const auto fails = [&](const Atoms& kept) {
    Findings findings;
    Departures departures(findings);
    Frames sent;
    std::string error;
    try {
      Twins twins({server, departures, &sent});
      for (const std::size_t atom : kept) {
        if (!twins.agree_on(conversation.fitted(atom, kept, twins.state()))) break;
      }
    } catch (const Error& thrown) {
      error = thrown.what();
    }
    if (sent.empty() || !is_same_failure(findings, error)) return false;
    requests = std::move(sent);
    return true;
  };
  return cut_down(conversation.size(), conversation.groupings(), fails, deadline);
}

}  // namespace espcks::audit
