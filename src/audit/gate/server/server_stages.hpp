#pragma once

#include "audit/gate/server/server_pair.hpp"

/// The stages that send a server requests which no history gives. Each starts new processes of the
/// command. Departures are noted as they come, so the outcome matters only if it has stopped.
namespace espcks::audit {

/// The requests for one new process of a server.
struct Conversation {
  std::string name;   // of the gate's case, which must not change
  std::string about;  // for the evidence
  std::function<Frames(crypto::Random&)> make_requests;
};

/// One for each case of negative_cases.hpp. Each starts with a small index of this profile.
std::vector<Conversation> negative_conversations(scheme::Profile profile);
/// Each takes a server through cases that random conversations meet only by luck, or never. The
/// slow ones come last.
std::vector<Conversation> edge_conversations(scheme::Profile profile);

/// Sends them to a new process, which must then end.
Outcome run_conversation(const TestedServer& server, const Frames& requests);
/// Differential fuzzing, with random_requests.hpp and mutations.hpp, up to the first difference.
Outcome run_random_conversations(const TestedServer& server, scheme::Profile profile,
                                 std::size_t conversations, crypto::Random& random);

/// The requests with our own server's replies, as a trace. Those that a server is free to answer in
/// another way are left out.
std::string trace_of(const Frames& requests, std::string_view note);

// `audit` takes the same cases in two long stages, and goes on after a departure.

/// The malformed and misplaced requests of negative_cases.hpp, on a small index of this profile.
Outcome run_negative_cases(const TestedServer& server, scheme::Profile profile);

/// Random conversations, and if those find nothing, the edge conversations.
Outcome run_mutated_conversations(const TestedServer& server, scheme::Profile profile,
                                  std::size_t conversations, std::uint64_t seed);

}  // namespace espcks::audit
