// Whole histories, two bytes a step, through the plain and the tuned algorithms, against each other
// and a plaintext model.
#include "fuzz/fuzz.hpp"
#include "tests/helpers/agreement.hpp"

using namespace espcks;

namespace {

using audit::StepKind;

constexpr unsigned kWords = 5;

std::vector<std::string> words_in(std::size_t set) {
  std::vector<std::string> words;
  for (unsigned w = 0; w < kWords; ++w) {
    if ((set >> w & 1U) != 0) words.push_back(std::to_string(w));
  }
  return words;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::Choices choices({data, size});
  // Through R2, as in a vault, both profiles must be right.
  const auto profile = choices.byte() % 2 == 0 ? scheme::Profile::repaired : scheme::Profile::paper;
  std::array<std::size_t, 4> model{};  // each document's words, as bits
  audit::Workload workload;
  std::vector<audit::Names> expected;
  while (choices.any_left() && workload.size() < 24) {
    const std::size_t choice = choices.byte();
    const auto kind = static_cast<StepKind>(choice % 4);
    const std::size_t id = choice / 4 % model.size();
    const std::size_t words = 1 + choices.byte() % ((1U << kWords) - 1);
    workload.push_back({kind, std::to_string(id), words_in(words)});
    if (kind == StepKind::add) model.at(id) |= words;
    if (kind == StepKind::del) model.at(id) &= ~words;
    if (kind != StepKind::search) continue;
    audit::Names& names = expected.emplace_back();
    for (std::size_t d = 0; d < model.size(); ++d) {
      if ((model.at(d) & words) == words) names.insert(std::to_string(d));
    }
  }
  const audit::History history = audit::make_history(workload, audit::UpdatePolicy::versioned);
  // The spare capacity makes a false positive, which would be no bug, too rare to meet.
  const testing::BothRuns runs(history, profile, 4 * history.triples(), 1);
  fuzz::require(runs.difference().empty(), "the plain and the tuned code give the same bytes");
  std::vector<audit::Names> answers;
  for (const auto& ids : runs.tuned.answers) answers.push_back(history.names_of(ids));
  fuzz::require(answers == expected, "answers equal the plaintext model's");
  return 0;
}
