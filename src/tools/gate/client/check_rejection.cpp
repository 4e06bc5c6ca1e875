#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "tools/gate/client/bad_replies.hpp"
#include "tools/gate/player.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

constexpr std::uint32_t kRoomForTriples = 64;

class RejectionCheck {
 public:
  RejectionCheck(BadReply bad, const Launcher& client)
      : bad_(std::move(bad)),
        servers_({nullptr, departures_}),
        player_({.client = client, .alter_reply = std::bind_front(&RejectionCheck::alter, this)},
                servers_, crypto::system_random(), Workers()) {}

  Rejection run(Profile profile) {
    if (Outcome control = run_control(profile); !control.has_passed())
      return {with_place(std::move(control), "in the control, with no reply changed")};
    stage_ = Stage::before_change;
    const bool is_in_search = wire::is<wire::Hello, Tokens, Rows, Probes>(bad_.answers);
    Outcome outcome = (is_in_search ? search() : update()).outcome;
    const std::string_view request = wire::name_of(bad_.answers);
    Rejection rejection;
    if (stage_ == Stage::before_change && outcome.has_passed()) {
      rejection.why_untried = concat("the client sent no ", request, " in that step");
    } else if (outcome.has_passed()) {
      outcome = failure_of_client("accepted it");
    } else if (stage_ == Stage::after_change && outcome.ending == Ending::gave_up) {
      outcome = {};
    }
    if (outcome.has_passed()) outcome = player_.finish();
    if (!outcome.has_passed())
      rejection.outcome =
          with_place(outcome, concat("when the reply to ", request, " had ", bad_.fault));
    return rejection;
  }

 private:
  enum class Stage : std::uint8_t { control, before_change, after_change };

  static Outcome failure_of_client(std::string text) {
    return {Ending::departed, std::move(text), Outcome::Party::client};
  }

  Outcome run_control(Profile profile) {
    PlayedStep played = player_.setup(profile, capacity_for(profile, kRoomForTriples));
    if (!played.outcome.has_passed()) return played.outcome;
    Bytes keys;
    for (const NamedKey& key : played.keys)
      keys.insert(keys.end(), key.value.begin(), key.value.end());
    if (keys.size() != played.keys.size() * MasterKey::kSize)
      return failure_of_client("reported a key of the wrong length");
    situation_.sk = wire::from_bytes<Keys>(keys);
    while (played.outcome.has_passed() && batches_ < kRowsOfSearch) played = update();
    if (played.outcome.has_passed()) played = search();
    if (played.outcome.has_passed() && played.answer.size() != kRowsOfSearch)
      return failure_of_client("gave a wrong answer");
    situation_.state = servers_.state();
    return played.outcome;
  }

  PlayedStep update() {
    const Id both{{++batches_, 1}};
    const Id one{{batches_, 2}};
    return player_.update(std::vector<Triple>{
        {Op::add, both, kRareWord}, {Op::add, both, kCommonWord}, {Op::add, one, kCommonWord}});
  }

  PlayedStep search() { return player_.search({kRareWord, kCommonWord}); }

  void alter(ByteView request, Bytes& reply) {
    if (stage_ == Stage::after_change) {
      throw CommandFailed(failure_of_client(concat("went on to send ", wire::type_name(request))));
    }
    const bool is_awaited = request.size() > 1 && request[1] == bad_.answers.index();
    if (stage_ == Stage::control || !is_awaited) return;
    if (!has_usual_shape(reply))
      throw CommandFailed(failure_of_client("sent another request than in the control"));
    bad_.change(reply, situation_);
    stage_ = Stage::after_change;
  }

  /// The changes assume a right reply to a right request, so a wrong client must not reach them.
  [[nodiscard]] bool has_usual_shape(ByteView frame) const {
    const wire::Message reply = wire::decode(frame);
    if (wire::is<wire::Refusal>(reply)) return false;
    if (wire::is<Tokens>(bad_.answers)) return wire::is<Frequencies>(reply);
    if (const auto* matches = std::get_if<Matches>(&reply))
      return matches->sRList.size() == kRowsOfSearch;
    const auto* positions = std::get_if<Positions>(&reply);
    const auto has_two = [](const RowPositions& row) { return row.hinds.size() >= 2; };
    return positions == nullptr ||
           std::ranges::count_if(positions->vBFind, has_two) == kRowsOfSearch;
  }

  BadReply bad_;
  Findings unused_;
  Departures departures_{unused_};
  ServerPair servers_;
  Player player_;
  Situation situation_;
  std::uint8_t batches_ = 0;
  Stage stage_ = Stage::control;
};

}  // namespace

Rejection try_bad_reply(const BadReply& bad, const Launcher& client, Profile profile) {
  return RejectionCheck(bad, client).run(profile);
}

}  // namespace espcks::audit
