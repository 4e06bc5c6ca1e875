#include "audit/explain/transcript.hpp"

#include "audit/history/cost.hpp"
#include "audit/parties/ref_deployment.hpp"
#include "espcks/error.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

History readable_history(const Workload& workload, scheme::Profile profile) {
  const HistoryCost cost = cost_of(workload, update_policy_of(profile), kMaxExplainedValues);
  if (cost.triples + cost.cross_tags > kMaxExplainedValues ||
      cost.batches + cost.searches > kMaxExplainedSteps) {
    throw_too_large_to_explain();
  }
  return make_history(workload, update_policy_of(profile));
}

}  // namespace

Workload table_3() {
  return parse_workload(R"(
    add 1 w1 w2 w3 w4 w6
    add 2 w2 w3 w4 w5
    add 3 w1 w2 w4 w5 w6
    add 4 w2 w3 w6
    add 5 w1 w3 w4
    search w1 w2 w3)");
}

void throw_too_large_to_explain() {
  throw Error(concat("this workload is too large to read line by line: explain takes ",
                     kMaxExplainedValues, " triples and tested cross-tags in all, in ",
                     kMaxExplainedSteps,
                     " batches and searches, from a file of up to 1 MiB; use `espcks audit "
                     "--workload FILE` with --rows or --html"));
}

Transcript transcribe(const Workload& workload, scheme::Profile profile, std::uint64_t seed) {
  Transcript transcript{.workload = workload,
                        .history = readable_history(workload, profile),
                        .steps = {{Transcript::Step::Kind::setup}}};
  const History& history = transcript.history;
  ViewBuilder builder;
  const auto record = [&](const Frame& frame) {
    builder.add(frame);
    transcript.steps.back().frames.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  const scheme::ref::Watch watch([&](std::string_view line, std::vector<Bytes> outputs) {
    transcript.steps.back().lines.push_back({find_line(line), std::move(outputs)});
  });
  crypto::SeededRandom random(seed, "parties");
  RefDeployment parties(profile, history.triples(), random, record, watch);
  in_order(
      history.batches.size(), history.searches,
      [&](std::uint32_t batch) {
        transcript.steps.push_back({Transcript::Step::Kind::update, batch});
        parties.update(history.batches[batch - 1]);
      },
      [&](std::size_t s) {
        transcript.steps.push_back({Transcript::Step::Kind::search, s});
        transcript.run.answers.push_back(parties.search(history.searches[s].query()));
      });
  transcript.run.view = builder.finish({});
  transcript.report = audit_run(transcript.run, history, {LeakageFunction::paper, seed});
  return transcript;
}

}  // namespace espcks::audit
