#include "audit/experiments/mutated_run.hpp"

#include "audit/run/conversations.hpp"
#include "audit/run/twins.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

// A new process now and then, since an index is set up only once and a filter fills.
constexpr std::size_t kConversationsPerProcess = 125;
constexpr std::size_t kMostDifferences = 8;

std::optional<wire::Message> decoded_if_valid(ByteView frame) {
  try {
    return wire::decode(frame);
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Two servers in one state, and as much of that state as says what the manual leaves free.
class FuzzedPair {
 public:
  FuzzedPair(const Launcher& server, scheme::Profile profile, Departures& departures)
      : twins_(server), profile_(profile), departures_(departures) {}

  /// Whether the servers agree on one more conversation.
  bool agree(std::size_t number, crypto::Random& random) {
    number_ = number;
    requests_ = 0;
    std::vector<Bytes> frames = next_conversation(random);
    std::vector<Bytes> others = next_conversation(random);
    const wire::State now = state();
    others.insert(others.end(), {hello(), wire::encode(wire::Setup{now.param}),
                                 wire::encode(wire::Begin{now.batch, 0, 0, now.r})});
    for (std::size_t left = random.below(3); left > 0; --left) mutate(frames, others, random);
    // The first Hello ends an open batch, and the state shows what was stored.
    frames.insert(frames.end(), 2, hello());
    return std::ranges::all_of(frames, [&](const Bytes& frame) { return agree_on(frame); });
  }

 private:
  std::unique_ptr<store::Database> database() {
    const auto vault = twins_.store.in_service();
    auto opened = vault ? twins_.store.open(*vault) : nullptr;
    if (opened) opened->begin_read();
    return opened;
  }

  wire::State state() {
    const auto opened = database();
    return opened ? opened->state() : wire::State{};
  }

  Bytes hello() { return wire::encode(wire::Hello{state().param.vault}); }

  std::vector<Bytes> next_conversation(crypto::Random& random) {
    const auto opened = database();
    if (!opened) return random_setup(profile_, random);
    std::erase_if(addresses_, [&](const scheme::Address& addr) { return !opened->find(addr); });
    return random_conversation(*opened, addresses_, random);
  }

  /// See "What is free" in spec/drivers.md.
  bool is_free(const wire::Message& request) {
    if (const auto* setup = std::get_if<wire::Setup>(&request)) {
      if (const auto vault = twins_.store.in_service()) return setup->param.vault != *vault;
      return setup->param.profile != profile_ && setup->param.profile != scheme::Profile::odxt;
    }
    if (const auto* probes = std::get_if<scheme::Probes>(&request)) {
      return !follows_rows_ && (has_had_rows_ || probes->sBFList.empty());
    }
    const std::string_view name = wire::name_of(request);
    return name == "Bits" || name == "Pieces" || name == "Fetch" || name == "Switch";
  }

  bool may_get_either_reason(const wire::Message& request) {
    const auto* begin = std::get_if<wire::Begin>(&request);
    if (std::holds_alternative<wire::Hello>(request))
      return is_in_batch_ || !twins_.store.in_service();
    if (begin == nullptr) return false;
    const wire::State now = state();
    const std::uint64_t entries = now.entries + begin->triples;
    return is_in_batch_ || begin->triples > wire::kMaxTriples || begin->keywords > entries ||
           (now.param.profile == scheme::Profile::paper && entries > now.param.capacity);
  }

  bool agree_on(const Bytes& frame) {
    const auto request = decoded_if_valid(frame);
    if (request && is_free(*request)) return true;
    const bool any_reason = request && may_get_either_reason(*request);
    departures_.begin_step(number_,
                           concat("mutated conversation ", number_, ", request ", ++requests_, " (",
                                  to_hex(first_bytes(frame)).substr(0, 64), ")"),
                           Phase::update);
    const Bytes ours = twins_.ours.exchange(frame);
    const Bytes theirs = driver::ask(*twins_.theirs, frame);
    const bool is_refused = wire::type_name(ours) == "Refusal";
    const bool both_refuse =
        is_refused && decoded_if_valid(theirs) && wire::type_name(theirs) == "Refusal";
    if (!(any_reason && both_refuse) && !departures_.compare_reply(frame, ours, theirs)) {
      return false;
    }
    const std::string_view name = wire::type_name(frame);
    follows_rows_ = !is_refused && name == "Rows";
    has_had_rows_ = !is_refused && (has_had_rows_ || follows_rows_);
    is_in_batch_ = wire::type_name(ours) == "Ok" && name != "Commit";
    if (const auto* list = request ? std::get_if<wire::Entries>(&*request) : nullptr) {
      for (const scheme::Entry& entry : list->entries) addresses_.push_back(entry.addr);
    }
    const bool lost_its_index = is_refused && name == "Hello" && twins_.store.in_service();
    return !lost_its_index || agree_on(hello());
  }

  Twins twins_;
  scheme::Profile profile_;
  Departures& departures_;
  std::size_t number_ = 0;
  std::size_t requests_ = 0;
  std::vector<scheme::Address> addresses_;
  bool is_in_batch_ = false;
  bool follows_rows_ = false;
  bool has_had_rows_ = false;  // since the last refusal
};

}  // namespace

std::string run_mutated_conversations(const Launcher& server, scheme::Profile profile,
                                      std::size_t conversations, std::uint64_t seed,
                                      Departures& departures) {
  crypto::SeededRandom random(seed, "mutations");
  std::optional<FuzzedPair> pair;
  std::size_t differences = 0;
  for (std::size_t done = 0; done < conversations && differences < kMostDifferences; ++done) {
    try {
      if (!pair || done % kConversationsPerProcess == 0) pair.emplace(server, profile, departures);
      if (pair->agree(done + 1, random)) continue;
    } catch (const Error& error) {
      return server_failed(error, departures);
    }
    pair.reset();  // Their states may have parted.
    ++differences;
  }
  return "";
}

}  // namespace espcks::audit
