#include "leakage/parties/deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tools/gate/server/conversations.hpp"
#include "tools/gate/server/negative_cases.hpp"

namespace espcks::audit {
namespace {

/// The requests of Setup and one update, with the smallest filter. Every case comes after these.
Frames first_requests(scheme::Profile profile) {
  Frames script;
  const auto record = [&](const Frame& frame) {
    if (frame.is_request) script.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  crypto::SeededRandom random(1, "negative cases");
  const std::vector<scheme::Triple> triples{{.w = "a"}, {.w = "b"}};
  Deployment({.profile = profile, .capacity = 64, .sink = record}, random).update(triples);
  return script;
}

/// Puts a malformed frame where it would be accepted but for its fault. Otherwise a server with a
/// lenient decoder would refuse it too, for being out of place.
Frames in_context(Bytes frame, const Frames& script) {
  if (wire::is<wire::Entries, wire::Cells>(frame)) {
    return {wire::encode(wire::Begin{.batch = 2, .triples = 1, .r = {{1}}}), frame};
  }
  if (wire::is<scheme::Rows>(frame)) {
    const auto entries =
        std::ranges::find_if(script, [](ByteView sent) { return wire::is<wire::Entries>(sent); });
    // The first address of either message follows the version, the type and the count.
    std::copy_n(entries->begin() + 6, sizeof(scheme::Address), frame.begin() + 6);
  }
  return {frame};
}

std::vector<std::pair<std::string, Frames>> cases_after(const Frames& script) {
  const Bytes hello =
      wire::encode(wire::Hello{std::get<wire::Setup>(wire::decode(script[0])).param.vault});
  std::vector<std::pair<std::string, Frames>> cases;
  for (const auto& list : {interrupted_requests(script), refused_requests(script)}) {
    for (const auto& [fault, messages] : list) {
      Frames& requests = cases.emplace_back(fault, Frames{}).second;
      std::ranges::transform(messages, std::back_inserter(requests), wire::encode);
    }
  }
  for (const auto& [fault, valid, frame] : malformed_frames()) {
    cases.emplace_back(fault, in_context(frame, script));
  }
  Bytes newer_hello = hello;
  newer_hello[0] = 2;
  cases.emplace_back("a Hello of version 2", Frames{newer_hello});
  // RFC 9496 rejects each of these by one test alone. The first is the least such number.
  const auto entries =
      std::ranges::find_if(script, [](ByteView sent) { return wire::is<wire::Entries>(sent); });
  const scheme::Address known = std::get<wire::Entries>(wire::decode(*entries)).entries.at(0).addr;
  const auto row_with = [&](const std::string& hex) {
    return Frames{wire::encode(scheme::Rows{{{known, {leading<scheme::Point>(from_hex(hex))}}}})};
  };
  cases.emplace_back("a point that is a non-square", row_with(concat("0e", std::string(62, '0'))));
  cases.emplace_back("a point of minus 1", row_with(concat("ec", std::string(60, 'f'), "7f")));
  // The state shows whether a refused request stored anything.
  for (auto& [fault, requests] : cases) requests.push_back(hello);
  return cases;
}

}  // namespace

std::string as_case_name(std::string_view fault) {
  if (fault.starts_with("a ") || fault.starts_with("an ")) fault.remove_prefix(fault.find(' ') + 1);
  std::string name = replaced(replaced(ascii_lower(fault), "'", ""), " - ", " minus ");
  return replaced(replaced(name, "^", " to "), " ", "-");
}

std::vector<Conversation> negative_conversations(scheme::Profile profile) {
  const Frames script = first_requests(profile);
  std::vector<Conversation> conversations;
  for (const auto& [fault, requests] : cases_after(script)) {
    Script whole;
    whole.checking("a valid Setup and batch are accepted");
    whole.requests = script;
    whole.checking(concat("the server answers as wire.md says to ", fault));
    whole.requests.insert(whole.requests.end(), requests.begin(), requests.end() - 1);
    whole.checking("the state is unchanged afterwards, but for a claim");
    whole.requests.push_back(requests.back());
    conversations.push_back(
        {as_case_name(fault), fault, [whole](crypto::Random& /*random*/) { return whole; }});
  }
  return conversations;
}

}  // namespace espcks::audit
