#include "tools/explain/transcript.hpp"

#include "espcks/error.hpp"
#include "leakage/history/cost.hpp"
#include "leakage/parties/ref_deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

History readable_history(const Workload& workload, scheme::Profile profile, KeywordBound bound) {
  const HistoryCost cost = cost_of(workload, update_policy_of(profile), kMaxExplainedValues);
  if (cost.triples + cost.cross_tags > kMaxExplainedValues ||
      cost.batches + cost.searches > kMaxExplainedSteps) {
    throw_too_large_to_explain();
  }
  require_paddable(cost, profile, bound);
  return make_history(workload, profile, bound);
}

/// The plain algorithms, with a record of each line and each frame.
class Transcriber final : public Client {
 public:
  Transcriber(scheme::Profile profile, const History& history, crypto::Random& random)
      : parties_(profile, history.triples(), random,
                 std::bind_front(&Transcriber::record_frame, this),
                 scheme::ref::Watch(std::bind_front(&Transcriber::record_line, this)),
                 history.keyword_bound) {}

  void update(std::span<const scheme::Triple> triples) override {
    steps.push_back({Algorithm::update, ++batches_});
    parties_.update(triples);
  }

  Answer search(const Words& words) override {
    steps.push_back({Algorithm::search, searches_++});
    return parties_.search(words);
  }

  std::vector<Transcript::Step> steps{{Algorithm::setup}};
  ViewBuilder view;

 private:
  void record_frame(const Frame& frame) {
    view.add(frame);
    steps.back().frames.emplace_back(frame.bytes.begin(), frame.bytes.end());
  }

  void record_line(std::string_view line, std::vector<Bytes> outputs) {
    steps.back().lines.push_back({find_line(line), std::move(outputs)});
  }

  std::size_t batches_ = 0;
  std::size_t searches_ = 0;
  RefDeployment parties_;
};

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

Transcript transcribe(const Workload& workload, scheme::Profile profile, std::uint64_t seed,
                      KeywordBound bound) {
  History history = readable_history(workload, profile, bound);
  crypto::SeededRandom random(seed, "parties");
  Transcriber parties(profile, history, random);
  std::vector<Answer> answers = play(history, parties);
  Transcript transcript{workload, std::move(parties.steps), parties.view.finish({})};
  transcript.report = audit_run({.view = transcript.view, .answers = std::move(answers)},
                                std::move(history), {LeakageFunction::paper, seed});
  return transcript;
}

}  // namespace espcks::audit
