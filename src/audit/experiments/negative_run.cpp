#include "audit/experiments/negative_run.hpp"

#include "audit/run/deployment.hpp"
#include "audit/run/negative.hpp"
#include "audit/run/twins.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

using Requests = std::vector<Bytes>;

/// Setup and one update, with the smallest filter.
Requests make_script(scheme::Profile profile) {
  Requests script;
  const auto record = [&](const Frame& frame) {
    if (frame.is_request) script.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  crypto::SeededRandom random(1, "negative cases");
  const std::vector<scheme::Triple> triples{{.w = "a"}, {.w = "b"}};
  Deployment({.profile = profile, .capacity = 64, .sink = record}, random).update(triples);
  return script;
}

/// A malformed frame is sent where a lenient decoder's server would take it.
Requests in_context(Bytes frame, const Requests& script) {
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

std::vector<std::pair<std::string, Requests>> cases_after(const Requests& script) {
  const Bytes hello =
      wire::encode(wire::Hello{std::get<wire::Setup>(wire::decode(script[0])).param.vault});
  std::vector<std::pair<std::string, Requests>> cases;
  for (const auto& list : {interrupted_requests(script), refused_requests(script)}) {
    for (const auto& [fault, messages] : list) {
      Requests& requests = cases.emplace_back(fault, Requests{}).second;
      std::ranges::transform(messages, std::back_inserter(requests), wire::encode);
    }
  }
  for (const auto& [fault, valid, frame] : malformed_frames()) {
    cases.emplace_back(fault, in_context(frame, script));
  }
  cases.emplace_back("a Hello of version 2", Requests{hello}).second[0][0] = 2;
  // The state shows whether a refused request stored anything.
  for (auto& [fault, requests] : cases) requests.push_back(hello);
  return cases;
}

bool agree_on(Twins& twins, const Requests& requests, Departures& departures) {
  return std::ranges::all_of(requests, [&](const Bytes& request) {
    return departures.compare_reply(request, twins.ours.exchange(request),
                                    driver::ask(*twins.theirs, request));
  });
}

}  // namespace

std::string run_negative_cases(const Launcher& server, scheme::Profile profile,
                               Departures& departures) {
  const Requests script = make_script(profile);
  std::unique_ptr<Twins> twins;
  std::size_t number = 0;
  for (const auto& [fault, requests] : cases_after(script)) {
    departures.begin_step(++number, concat("negative case ", number, " (", fault, ")"),
                          Phase::update);
    try {
      // After a difference the two servers' states may have parted, so both start anew.
      const bool is_new = !twins;
      if (is_new) twins = std::make_unique<Twins>(server);
      if (is_new && !agree_on(*twins, script, departures)) {
        return "the server's replies differ on the index for the negative cases";
      }
      if (!agree_on(*twins, requests, departures)) twins.reset();
    } catch (const Error& error) {
      return server_failed(error, departures);
    }
  }
  return "";
}

}  // namespace espcks::audit
