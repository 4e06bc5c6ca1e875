#pragma once

#include "tools/gate/server/conversation_builder.hpp"
#include "tools/gate/server/server_pair.hpp"

/// Conversations that no history gives. Each run of one starts a new process of the server's
/// driver. Departures are noted as they come, so the outcome matters only if it has stopped.
namespace espcks::audit {

/// The requests for one new process of a server.
struct Conversation {
  std::string name;   // of the gate's case, which must not change
  std::string about;  // for the evidence
  std::function<Script(crypto::Random&)> make_script;
  std::string group;  // the name of an earlier case, of which this is a part
};

/// "a count one too high" becomes "count-one-too-high".
std::string as_case_name(std::string_view fault);

/// One for each case of negative_cases.hpp, and a few more. Each starts with a small index of this
/// profile.
std::vector<Conversation> negative_conversations(scheme::Profile profile);
/// Each takes a server through cases that random conversations meet only by luck, or never. The
/// slow ones come last.
std::vector<Conversation> edge_conversations(scheme::Profile profile);

/// Those of the edge conversations that are about what a refusal ends, and what it leaves alone.
std::vector<Conversation> refusal_conversations(scheme::Profile profile);

/// Sends them to a new process, which must then end. `number` and `about` are for the evidence.
Outcome run_conversation(const TestedServer& server, std::size_t number, const std::string& about,
                         const Script& script);
/// The same for requests from a file, where one that a server is free to answer is an error.
/// `profile` becomes that of the index which they set up.
Outcome run_saved_conversation(const TestedServer& server, const Frames& requests,
                               scheme::Profile& profile);
/// Differential fuzzing, with the requests of scheme/fuzzing.
Outcome run_random_conversations(const TestedServer& server, scheme::Profile profile,
                                 std::size_t conversations, std::size_t most_differences,
                                 crypto::Random& random);

/// The requests with our own server's replies, as a trace. Those that a server is free to answer in
/// another way are left out.
std::string trace_of(const Frames& requests, std::string_view note);

/// The requests of a trace that has one connection.
Frames read_conversation(std::istream& trace);

}  // namespace espcks::audit
