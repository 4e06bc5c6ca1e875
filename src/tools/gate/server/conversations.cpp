#include "tools/gate/server/conversations.hpp"

#include "leakage/parties/client.hpp"
#include "leakage/trace/trace.hpp"
#include "scheme/fuzzing/random_requests.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

/// An index is set up only once and a filter fills up, so a new process starts now and then.
constexpr std::size_t kConversationsPerProcess = 50;
/// For those processes in turn. Most are at or beside 64, below which a filter gets no smaller.
constexpr std::array kCapacities{200U, 64U, 100U, 65U, 0U, 200U, 63U, 1U, 66U, 100U};

/// Checks the requests of one conversation, and makes each a step of its own for the evidence.
class ConversationCheck {
 public:
  ConversationCheck(ServerPair& servers, Departures& departures, std::size_t number,
                    std::string name)
      : servers_(servers), departures_(departures), number_(number), name_(std::move(name)) {}

  Outcome send(const Frames& requests, const std::map<std::size_t, std::string>& checks = {}) {
    constexpr std::size_t kBytesShown = 32;
    std::string check;
    for (const ByteView request : requests) {
      if (const auto next = checks.find(sent_); next != checks.end())
        check = " checks that " + next->second;
      const std::string start = to_hex(request.first(std::min(request.size(), kBytesShown))) +
                                (request.size() > kBytesShown ? "..." : "");
      departures_.begin_step(number_, concat(name_, ", request ", ++sent_, " (", start, ")", check),
                             Phase::update);
      if (Outcome outcome = servers_.check(request); !outcome.has_passed()) return outcome;
    }
    return {};
  }

 private:
  ServerPair& servers_;
  Departures& departures_;
  std::size_t number_;
  std::string name_;
  std::size_t sent_ = 0;
};

/// One pair of servers, which gets one random conversation after another.
class Fuzzer {
 public:
  Fuzzer(const TestedServer& server, scheme::Parameters param, crypto::Random& random)
      : servers_(server, param.profile),
        departures_(server.departures),
        param_(param),
        random_(random),
        requests_(random) {}

  Outcome check_conversation(std::size_t number) {
    const Frames frames = mutated_conversation();
    for (const Bytes& frame : frames) requests_.remember(frame);
    ConversationCheck check(servers_, departures_, number, concat("mutated conversation ", number));
    Outcome outcome = check.send(frames);
    // The first Hello ends an open batch. The second gets the state, which shows what was stored.
    if (outcome.has_passed()) outcome = check.send({servers_.hello(), servers_.hello()});
    const auto database = servers_.database();
    if (outcome.has_passed() && database) outcome = check.send(requests_.read_back(*database));
    return outcome;
  }

 private:
  Frames mutated_conversation() {
    Frames frames = next_conversation();
    Frames to_mix_in = next_conversation();
    std::ranges::move(requests_.untimely_requests(servers_.state()), std::back_inserter(to_mix_in));
    for (std::size_t left = random_.below(3); left > 0; --left) mutate(frames, to_mix_in, random_);
    return frames;
  }

  Frames next_conversation() {
    const auto database = servers_.database();
    if (!database) return requests_.setup(param_);
    return random_.below(2) == 0 ? requests_.update(database->state())
                                 : requests_.search(*database);
  }

  ServerPair servers_;
  Departures& departures_;
  scheme::Parameters param_;
  crypto::Random& random_;
  RandomRequests requests_;
};

}  // namespace

Outcome run_conversation(const TestedServer& server, std::size_t number, const std::string& about,
                         const Script& script) {
  ServerPair servers(server);
  const Outcome outcome = ConversationCheck(servers, server.departures, number, about)
                              .send(script.requests, script.checks);
  return outcome.has_passed() ? servers.check_end() : outcome;
}

Outcome run_saved_conversation(const TestedServer& server, const Frames& requests,
                               scheme::Profile& profile) {
  ServerPair servers(server);
  for (std::size_t number = 1; number <= requests.size(); ++number) {
    const Bytes& request = requests[number - 1];
    server.departures.begin_step(number, concat("request ", number), Phase::update);
    if (servers.is_free(request)) {
      throw Error(concat("request ", number, " is a ", wire::type_name(request),
                         " that a server is free to answer in another way; see drivers.md"));
    }
    Outcome outcome = servers.check(request);
    profile = servers.state().param.profile;
    if (!outcome.has_passed()) return outcome;
  }
  return servers.check_end();
}

Outcome run_random_conversations(const TestedServer& server, scheme::Profile profile,
                                 std::size_t conversations, std::size_t most_differences,
                                 crypto::Random& random) {
  std::optional<Fuzzer> fuzzer;
  std::size_t processes = 0;
  std::size_t differences = 0;
  for (std::size_t done = 0; done < conversations && differences < most_differences; ++done) {
    if (!fuzzer || done % kConversationsPerProcess == 0) {
      const std::uint32_t capacity = kCapacities.at(processes++ % kCapacities.size());
      const scheme::Parameters param{random.draw<scheme::VaultId>(), profile,
                                     capacity_for(profile, capacity)};
      fuzzer.emplace(server, param, random);
    }
    Outcome outcome = fuzzer->check_conversation(done + 1);
    if (outcome.has_stopped()) return outcome;
    if (outcome.has_passed()) continue;
    fuzzer.reset();  // the two servers' states may now differ
    ++differences;
  }
  return {};
}

std::string trace_of(const Frames& requests, std::string_view note) {
  std::string trace = trace_header(note);
  Findings unused;
  Departures departures(unused);
  const auto record = [&](const Frame& frame) { trace += trace_line(frame); };
  ServerPair({.departures = departures, .sink = record}).check_all(requests);
  return trace;
}

Frames read_conversation(std::istream& trace) {
  Frames requests;
  std::optional<std::uint64_t> connection;
  read_trace(trace, [&](const Frame& frame) {
    if (!connection) connection = frame.connection;
    if (frame.peer != party::Role::owner || frame.connection != connection)
      throw Error("a conversation to replay is one connection, the owner's");
    if (frame.is_request) requests.emplace_back(frame.bytes.begin(), frame.bytes.end());
  });
  return requests;
}

}  // namespace espcks::audit
