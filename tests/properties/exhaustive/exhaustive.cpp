// Runs every history up to a length, over 2 documents and 3 keywords, with every batch split and
// every query, on the real cryptography. Usage: exhaustive LENGTH
#include <iostream>

#include "leakage/parties/deployment.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Profile;

constexpr std::array<const char*, 3> kWords{"a", "b", "c"};
constexpr std::size_t kSteps = 2 * 2 * kWords.size();

/// The histories of one length are numbered. The first step is always on document 1: the scheme
/// treats ids alike, so the mirror image adds nothing. Keywords are not alike, as they break ties.
std::size_t count_histories(std::size_t length) {
  return length == 1 ? kSteps / 2 : count_histories(length - 1) * kSteps * 2;
}

Workload history_number(std::size_t number, std::size_t length) {
  const auto digit = [&number](std::size_t base) {
    return std::exchange(number, number / base) % base;
  };
  Workload workload;
  for (std::size_t i = 0; i < length; ++i) {
    if (i > 0 && digit(2) == 1) workload.push_back({StepKind::commit});
    const StepKind kind = digit(2) == 0 ? StepKind::add : StepKind::del;
    const std::string id = i == 0 || digit(2) == 0 ? "1" : "2";
    workload.push_back({kind, id, {kWords.at(digit(kWords.size()))}});
  }
  return workload;
}

/// The history with the first query that it answers wrongly, or nothing. Queries come only at the
/// end, since each prefix is a shorter history.
std::string wrong_answer(Workload workload, Profile profile, std::uint64_t seed) {
  const std::size_t updates = workload.size();
  for (unsigned set = 1; set < 1U << kWords.size(); ++set) {
    Step& search = workload.emplace_back(Step{StepKind::search});
    for (unsigned w = 0; w < kWords.size(); ++w) {
      if ((set >> w & 1U) != 0) search.words.emplace_back(kWords.at(w));
    }
  }
  const History history = make_history(workload, update_policy_of(profile));
  crypto::SeededRandom random(seed);
  Deployment parties({.profile = profile, .capacity = 64}, random);
  const auto answers = play(history, parties);
  for (std::size_t s = 0; s < answers.size(); ++s) {
    if (answers[s] == history.searches[s].expected_ids) continue;
    workload[updates] = workload[updates + s];
    workload.resize(updates + 1);
    return format_workload(workload);
  }
  return "";
}

int run(std::size_t longest) {
  std::size_t shortest_wrong = 0;
  bool repaired_is_right = true;
  for (std::size_t length = 1; length <= longest; ++length) {
    for (const Profile profile : {Profile::repaired, Profile::paper}) {
      std::vector<std::string> wrong(count_histories(length));
      Workers(0).for_chunks(wrong.size(), [&](std::size_t begin, std::size_t end) {
        for (auto n = begin; n < end; ++n)
          wrong[n] = wrong_answer(history_number(n, length), profile, n);
      });
      std::erase(wrong, "");
      std::cout << concat("length ", length, ", ", name_of(profile), ": ", wrong.size(), " of ",
                          count_histories(length), " histories have a wrong answer\n");
      if (wrong.empty() || (profile == Profile::paper && shortest_wrong != 0)) continue;
      std::cout << "A shortest one:\n" << *std::ranges::min_element(wrong, {}, &std::string::size);
      if (profile == Profile::paper) shortest_wrong = length;
      if (profile == Profile::repaired) repaired_is_right = false;
    }
  }
  // F3 needs three updates. A check that missed it would be checking nothing.
  return repaired_is_right && shortest_wrong == (longest >= 3 ? 3 : 0) ? 0 : 1;
}

}  // namespace
}  // namespace espcks::audit

int main(int argc, char** argv) try {
  return espcks::audit::run(argc == 2 ? std::stoul(argv[1]) : 3);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
