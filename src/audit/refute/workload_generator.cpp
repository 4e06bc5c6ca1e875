#include "audit/refute/workload_generator.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace espcks::audit {
namespace {

using StepKind = Step::Kind;

constexpr std::size_t kFamilySize = 24;
constexpr std::size_t kSmallFamilies = 100;

void sort_and_deduplicate(Words& words) {
  std::ranges::sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
}

}  // namespace

std::string WorkloadGenerator::any_id() { return concat(1 + random_.below(ids_)); }

std::string WorkloadGenerator::any_word() {
  return {static_cast<char>('a' + random_.below(words_))};
}

Step WorkloadGenerator::any_step(const Workload& before) {
  // Of 20 choices, 0 and 1 delete, 9 commits, those above 10 search, and the rest add. The first
  // two steps are seldom searches, since a search tells more once there is something to find.
  const std::uint64_t choice = random_.below(before.size() < 2 ? 12 : 20);
  const bool commits = choice == 9;
  const bool undoes_an_addition = choice < 2 && !before.empty();
  if (commits) return {StepKind::commit};
  if (undoes_an_addition) {
    Step undone = random_.pick(before);
    if (undone.kind == StepKind::add) return {StepKind::del, undone.id, undone.words};
  }
  Step step{choice == 0 ? StepKind::del : StepKind::add, any_id()};
  if (choice > 10) step = {StepKind::search};
  const std::size_t most =
      step.kind == StepKind::search ? std::min<std::size_t>(words_, 4) : words_;
  for (std::size_t left = 1 + random_.below(most + 1); left > 0; --left)
    step.words.push_back(any_word());
  sort_and_deduplicate(step.words);
  return step;
}

void WorkloadGenerator::start_family() {
  const bool is_small = drawn_ < kSmallFamilies * kFamilySize;
  const bool is_large = !is_small && random_.below(12) == 0;
  ids_ = is_large ? 6 : 2 + random_.below(3);
  words_ = is_large ? 4 + random_.below(4) : random_.pick(std::array{2U, 3U, 3U, 3U, 4U});
  const std::size_t steps = is_small ? 1 + random_.below(4) : (is_large ? 7 : 4) + random_.below(5);
  parent_.clear();
  while (parent_.size() < steps) parent_.push_back(any_step(parent_));
}

void WorkloadGenerator::change_words(Step& step) {
  Words& words = step.words;
  if (words.empty()) return;
  // It adds a word, drops one, or most often does both. A step keeps at least one.
  const std::uint64_t how = random_.below(4);
  const bool only_adds = how == 0;
  const bool only_drops = how == 1;
  const bool would_be_empty = only_drops && words.size() == 1;
  if (!only_adds && !would_be_empty) {
    words.erase(words.begin() + static_cast<std::ptrdiff_t>(random_.below(words.size())));
  }
  if (!only_drops) words.push_back(any_word());
  sort_and_deduplicate(words);
}

void WorkloadGenerator::change(Workload& workload) {
  const auto at = workload.begin() + static_cast<std::ptrdiff_t>(random_.below(workload.size()));
  const auto other = workload.begin() + static_cast<std::ptrdiff_t>(random_.below(workload.size()));
  switch (random_.below(12)) {
    case 0: *at = any_step(workload); return;
    case 1: {
      // Compilers evaluate arguments in different orders, so each draw has a statement of its own.
      const Step step = any_step(workload);
      workload.insert(at + static_cast<std::ptrdiff_t>(random_.below(2)), step);
      return;
    }
    case 2:
      if (workload.size() > 1) workload.erase(at);
      return;
    case 3: return std::iter_swap(at, other);
    case 4:
    case 5:
      if (at->id.empty()) return change_words(*at);
      at->id = any_id();
      return;
    case 6:
    case 7:  // Two steps trade a word, which keeps most sizes and counts.
      if (at->words.empty() || other->words.empty()) return;
      {
        std::string& word = at->words[random_.below(at->words.size())];
        std::swap(word, other->words[random_.below(other->words.size())]);
      }
      sort_and_deduplicate(at->words);
      return sort_and_deduplicate(other->words);
    default: change_words(*at);
  }
}

Workload WorkloadGenerator::next() {
  const bool is_parent = drawn_++ % kFamilySize == 0;
  if (is_parent) {
    start_family();
    return parent_;
  }
  // A change may have no effect, and then another follows. One time in four, another follows
  // anyway.
  constexpr int kMostChanges = 8;
  Workload workload = parent_;
  for (int changes = 0; changes < kMostChanges; ++changes) {
    if (workload != parent_ && random_.below(4) != 0) break;
    change(workload);
  }
  return workload;
}

std::vector<Workload> smaller_than(const Workload& workload) {
  std::vector<Workload> smaller;
  for (std::ptrdiff_t i = 0; i < std::ssize(workload); ++i) {
    smaller.push_back(workload);
    smaller.back().erase(smaller.back().begin() + i);
  }
  for (std::size_t i = 0; i < workload.size(); ++i) {
    for (std::ptrdiff_t w = 0; w < std::ssize(workload[i].words) && workload[i].words.size() > 1;
         ++w) {
      Words& words = smaller.emplace_back(workload)[i].words;
      words.erase(words.begin() + w);
    }
  }
  return smaller;
}

}  // namespace espcks::audit
