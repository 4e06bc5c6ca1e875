#include "audit/explain/recital.hpp"

#include "audit/run/ref_deployment.hpp"
#include "espcks/error.hpp"
#include "scheme/base/text.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::audit {
namespace {

History readable_history(const Workload& workload, scheme::Profile profile) {
  // R2 can square a workload's size, so this comes first.
  std::size_t words = workload.size();
  for (const Step& step : workload) words += step.words.size();
  if (words > 10 * kMaxExplainedValues) throw_too_large_to_explain();

  History history = make_history(workload, layer_of(profile));
  const PlainIndex index(history);
  std::size_t values = history.triples();
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    values += index.plan(s).rows.size() * std::max<std::size_t>(index.plan(s).x_terms.size(), 1);
  }
  if (values > kMaxExplainedValues ||
      history.batches.size() + history.searches.size() > kMaxExplainedSteps) {
    throw_too_large_to_explain();
  }
  return history;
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
  throw Error(
      concat("this workload is too large to read line by line: explain takes ", kMaxExplainedValues,
             " triples and tested cross-tags in all, in ", kMaxExplainedSteps,
             " batches and searches; use `espcks audit --workload FILE` with --rows or --html"));
}

Recital recite(const Workload& workload, scheme::Profile profile, std::uint64_t seed) {
  Recital recital{.workload = workload,
                  .history = readable_history(workload, profile),
                  .steps = {{Recital::Step::Kind::setup}}};
  const History& history = recital.history;
  ViewBuilder builder;
  const auto record = [&](const Frame& frame) {
    builder.add(frame);
    recital.steps.back().frames.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  const scheme::ref::Watch watch([&](std::string_view line, std::vector<Bytes> outputs) {
    recital.steps.back().lines.push_back({find_line(line), std::move(outputs)});
  });
  crypto::SeededRandom random(seed, "parties");
  RefDeployment parties(profile, history.triples(), random, record, watch);
  in_order(
      history.batches.size(), history.searches,
      [&](std::uint32_t batch) {
        recital.steps.push_back({Recital::Step::Kind::update, batch});
        parties.update(history.batches[batch - 1]);
      },
      [&](std::size_t s) {
        recital.steps.push_back({Recital::Step::Kind::search, s});
        recital.run.answers.push_back(parties.search(history.searches[s].query()));
      });
  recital.run.view = builder.finish({});
  recital.report = audit_run(recital.run, history, {LeakageFunction::paper, seed});
  return recital;
}

}  // namespace espcks::audit
