#include "tools/gate/cases.hpp"

#include "scheme/crypto/seeded_random.hpp"
#include "tools/gate/client/bad_replies.hpp"
#include "tools/gate/server/conversations.hpp"
#include "tools/gate/small_histories.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;
using Cases = std::vector<Case>;
/// A large history is made only if its case runs.
using MakeStarts = std::function<std::vector<Restart>(Profile)>;

constexpr std::size_t kRandomConversations = 1000;
/// An audit stops them after this many differences, since more would mostly be the same mistakes.
constexpr std::size_t kMostDifferencesInAnAudit = 8;

Case history_case(const std::string& name, Tested tested, const MakeStarts& make_starts) {
  const auto play_each = [make_starts](Runner& runner) -> Outcome {
    for (const Restart& start : make_starts(runner.target().profile)) {
      Outcome outcome = runner.play(start);
      // A later start would only repeat a departure.
      if (outcome.has_stopped() || runner.has_findings()) return outcome;
    }
    return {};
  };
  return {concat(tested == Tested::server ? "server/" : "client/", name), tested, play_each};
}

Case with_randomness(Case one) {
  one.tests_randomness = true;
  return one;
}

MakeStarts one_start(const Restart& start) {
  return [start](Profile /*profile*/) { return std::vector{start}; };
}

/// `talk` gets a stream of random values of its own, so a case is the same whichever others run.
Case server_case(const std::string& name,
                 const std::function<Outcome(Runner&, crypto::Random&)>& talk) {
  const auto run = [=](Runner& runner) {
    crypto::SeededRandom random(runner.target().settings.seed, name);
    return talk(runner, random);
  };
  return {"server/" + name, Tested::server, run};
}

/// `label` is what the evidence calls each of them.
Cases conversation_cases(std::string_view group, std::string_view label,
                         const std::vector<Conversation>& conversations) {
  Cases cases;
  for (const Conversation& conversation : conversations) {
    const std::size_t number = cases.size() + 1;
    const std::string about = concat(label, " ", number, " (", conversation.about, ")");
    const auto talk = [=](Runner& runner, crypto::Random& random) {
      return run_conversation(runner.server(), number, about, conversation.make_script(random));
    };
    cases.push_back(server_case(concat(group, "/", conversation.name), talk));
    if (!conversation.group.empty())
      cases.back().group = concat("server/", group, "/", conversation.group);
  }
  return cases;
}

void add_small_histories(Cases& cases, Profile profile) {
  for (const SmallHistory& small : small_histories()) {
    if (small.needs_paper && profile != Profile::paper) continue;
    const std::string name = "history/" + small.name;
    cases.push_back(history_case(name, Tested::client, one_start({small.workload})));
    if (small.concerns_server)
      cases.push_back(history_case(name, Tested::server, one_start({small.workload})));
  }
}

void add_randomness_cases(Cases& cases) {
  const auto many_nonces = [](Profile /*profile*/) { return starts_with_many_nonces(); };
  cases.push_back(
      with_randomness(history_case("randomness/keys-and-nonces", Tested::client, many_nonces)));
  cases.push_back(with_randomness(
      history_case("randomness/shuffles", Tested::client, one_start({many_shuffles()}))));
}

void add_bad_replies(Cases& cases) {
  for (const BadReply& bad : bad_replies()) {
    const auto run = [bad](Runner& runner) {
      Rejection rejection = try_bad_reply(bad, runner.target().client, runner.target().profile);
      runner.result().why_untried = std::move(rejection.why_untried);
      return rejection.outcome;
    };
    cases.push_back({concat("client/replies/", bad.name), Tested::client, run});
  }
}

void add_large_cases(Cases& cases, Profile profile) {
  // Under `repaired`, the built-in history has these two sizes itself.
  if (profile == Profile::paper) {
    cases.push_back(
        history_case("large/257-batches", Tested::client, one_start(many_empty_batches())));
    cases.push_back(history_case("large/capacity", Tested::client, one_start(large_capacity())));
  }
  const auto built_in = [](Profile of_index) {
    return std::vector<Restart>{{builtin_workload(of_index)}};
  };
  cases.push_back(
      with_randomness(history_case("large/built-in-history", Tested::client, built_in)));
  cases.push_back(history_case("large/built-in-history", Tested::server, built_in));
}

}  // namespace

std::vector<Case> gate_cases(Profile profile) {
  Cases cases;
  add_small_histories(cases, profile);
  add_randomness_cases(cases);
  add_bad_replies(cases);
  std::ranges::move(negative_cases(profile), std::back_inserter(cases));
  std::ranges::move(edge_cases(profile), std::back_inserter(cases));
  cases.push_back(random_conversations_case("fuzz/random-conversations", kRandomConversations));
  add_large_cases(cases, profile);
  return cases;
}

Case workload_case(const std::string& name, Tested tested, const Workload& workload,
                   LaterStarts later_starts) {
  const auto starts = [=](Profile profile) {
    std::vector<Restart> all{{workload}};
    if (tested != Tested::server && later_starts == LaterStarts::run)
      std::ranges::move(restarts_for(profile), std::back_inserter(all));
    return all;
  };
  return with_randomness(history_case(name, tested, starts));
}

Case saved_conversation_case(const Frames& requests) {
  const auto run = [requests](Runner& runner) {
    return run_saved_conversation(runner.server(), requests,
                                  runner.result().run.view.param.profile);
  };
  return {"server/replay", Tested::server, run};
}

std::vector<Case> negative_cases(Profile profile) {
  return conversation_cases("negative", "negative case", negative_conversations(profile));
}

std::vector<Case> edge_cases(Profile profile) {
  Cases cases = conversation_cases("edges", "edge conversation", edge_conversations(profile));
  for (Case& one : cases) one.is_slow = true;
  return cases;
}

Case random_conversations_case(const std::string& name, std::size_t conversations) {
  return server_case(name, [conversations](Runner& runner, crypto::Random& random) {
    const Target& target = runner.target();
    return run_random_conversations(runner.server(), target.profile, conversations,
                                    target.is_audit ? kMostDifferencesInAnAudit : 1, random);
  });
}

}  // namespace espcks::audit
