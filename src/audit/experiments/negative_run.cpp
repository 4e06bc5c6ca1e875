#include "audit/experiments/server_runs.hpp"
#include "audit/run/deployment.hpp"
#include "audit/run/negative.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

/// Setup and one update, with the smallest filter.
Frames make_script(scheme::Profile profile) {
  Frames script;
  const auto record = [&](const Frame& frame) {
    if (frame.is_request) script.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  crypto::SeededRandom random(1, "negative cases");
  const std::vector<scheme::Triple> triples{{.w = "a"}, {.w = "b"}};
  Deployment({.profile = profile, .capacity = 64, .sink = record}, random).update(triples);
  return script;
}

/// A malformed frame is sent where a lenient decoder's server would take it.
Frames in_context(Bytes frame, const Frames& script) {
  const std::string_view type = wire::type_name(frame);
  if (type == "Entries" || type == "Cells")
    return {wire::encode(wire::Begin{2, 1, 0, {{1}}}), frame};
  if (type == "Rows") {
    const auto entries = std::ranges::find(script, "Entries", wire::type_name);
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
  cases.emplace_back("a Hello of version 2", Frames{hello}).second[0][0] = 2;
  // The state shows whether a refused request stored anything.
  for (auto& [fault, requests] : cases) requests.push_back(hello);
  return cases;
}

bool agree_on(Twins& twins, const Frames& requests) {
  return std::ranges::all_of(requests, [&](const Bytes& frame) { return twins.agree_on(frame); });
}

}  // namespace

void run_negative_cases(const TestedServer& server, scheme::Profile profile) {
  const Frames script = make_script(profile);
  std::unique_ptr<Twins> twins;
  std::size_t number = 0;
  for (const auto& [fault, requests] : cases_after(script)) {
    ++number;
    server.departures.begin_step(number, concat("negative case ", number, " (", fault, ")"),
                                 Phase::update);
    const bool is_new = !twins;
    if (is_new) twins = std::make_unique<Twins>(server);
    if (is_new && !agree_on(*twins, script)) {
      throw Stopped("the server's replies differ on the index for the negative cases");
    }
    // After a difference the two servers' states may have parted, so both start anew.
    if (!agree_on(*twins, requests)) twins.reset();
  }
}

}  // namespace espcks::audit
