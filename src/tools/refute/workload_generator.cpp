#include "tools/refute/workload_generator.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "support/text.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kFamilySize = 24;
constexpr std::size_t kSmallFamilies = 100;

void sort_and_deduplicate(Words& words) {
  std::ranges::sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
}

}  // namespace

const Step* WorkloadGenerator::step_to_copy_from() {
  if (!has_start_ || random_.below(4) == 0) return nullptr;
  return &parent_[random_.below(parent_.size())];
}

std::string WorkloadGenerator::any_id() {
  const Step* step = step_to_copy_from();
  return step != nullptr && !step->id.empty() ? step->id : concat(1 + random_.below(ids_));
}

std::string WorkloadGenerator::any_word() {
  const Step* step = step_to_copy_from();
  if (step != nullptr && !step->words.empty()) return random_.pick(step->words);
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

/// The first word and `count` - 1 others. On a tie the first is the s-term, so such searches often
/// have the same rows.
Words WorkloadGenerator::some_words(std::size_t count) {
  Words words{"a"};
  while (words.size() < count) {
    words.push_back(any_word());
    sort_and_deduplicate(words);
  }
  return words;
}

void WorkloadGenerator::draw_run_of_searches() {
  ids_ = random_.pick(std::array{1U, 1U, 2U, 3U});
  words_ = 4 + random_.below(5);
  for (std::size_t id = 1; id <= ids_; ++id) {
    const bool has_all = id == 1 || random_.below(2) == 0;
    parent_.push_back({StepKind::add, concat(id), some_words(has_all ? words_ : words_ - 1)});
  }
  // After an update, only the cross-tags show which keywords repeat.
  const bool has_updates = random_.below(3) != 0;
  const std::size_t terms = 2 + random_.below(words_ - 2);
  for (std::size_t left = 3 + random_.below(5); left > 0; --left) {
    parent_.push_back({StepKind::search, "", some_words(terms)});
    if (has_updates && left > 1) parent_.push_back({StepKind::commit});
  }
}

// Each subset of the searches with an even size gets an x-term of its own, or each with an odd
// size. In those two histories, any group short of all the searches shares equally many x-terms. So
// a function that only counts what is shared calls them equal, and chance would seldom draw both.
void WorkloadGenerator::draw_balanced_searches() {
  const std::size_t searches = 2 + random_.below(4);
  const bool takes_odd_subsets = random_.below(2) == 0;
  const bool has_updates = random_.below(2) == 0;
  Words x_terms;
  std::vector<Words> queries(searches, Words{"a"});
  for (unsigned subset = 0; subset < 1U << searches; ++subset) {
    if ((std::popcount(subset) % 2 == 1) != takes_odd_subsets) continue;
    x_terms.push_back({static_cast<char>('b' + x_terms.size())});
    for (std::size_t search = 0; search < searches; ++search) {
      if ((subset >> search) % 2 == 1) queries[search].push_back(x_terms.back());
    }
  }
  ids_ = 2;
  words_ = 1 + x_terms.size();
  parent_ = {{StepKind::add, "1", some_words(words_)}, {StepKind::add, "2", x_terms}};
  for (Words& query : queries) {
    if (has_updates) parent_.push_back({StepKind::commit});
    parent_.push_back({StepKind::search, "", std::move(query)});
  }
}

void WorkloadGenerator::draw_many_rows() {
  ids_ = 5 + random_.below(8);
  words_ = 3 + random_.below(2);
  const bool has_own_batches = random_.below(3) == 0;
  for (std::size_t id = 1; id <= ids_; ++id) {
    parent_.push_back({StepKind::add, concat(id), some_words(2 + random_.below(words_ - 1))});
    if (has_own_batches) parent_.push_back({StepKind::commit});
  }
  // These documents lack the first word, so that it is often the rarest although all others have
  // it.
  Words others = some_words(words_);
  others.erase(others.begin());
  for (std::size_t id = 1; id <= (ids_ + 1) / 2; ++id)
    parent_.push_back({StepKind::add, concat(ids_ + id), others});
  for (std::size_t left = 1 + random_.below(2); left > 0; --left)
    parent_.push_back({StepKind::search, "", some_words(2 + random_.below(words_ - 1))});
}

void WorkloadGenerator::start_family() {
  parent_.clear();
  // Of 20 families after the small ones, three are runs of searches and one has many rows.
  const std::uint64_t choice =
      drawn_ < kSmallFamilies * kFamilySize ? UINT64_MAX : random_.below(20);
  varies_searches_ = choice < 3;
  if (varies_searches_)
    return random_.below(10) == 0 ? draw_balanced_searches() : draw_run_of_searches();
  choice == 3 ? draw_many_rows() : draw_random_steps();
}

void WorkloadGenerator::redraw_a_search(Workload& workload) {
  Step& step = random_.below(2) == 0 ? workload.back() : workload[random_.below(workload.size())];
  if (step.kind == StepKind::search) step.words = some_words(step.words.size());
}

void WorkloadGenerator::draw_random_steps() {
  const bool is_small = drawn_ < kSmallFamilies * kFamilySize;
  const bool is_large = !is_small && random_.below(12) == 0;
  ids_ = is_large ? 6 : 2 + random_.below(3);
  words_ = is_large ? 4 + random_.below(4) : random_.pick(std::array{2U, 3U, 3U, 3U, 4U});
  const std::size_t steps = is_small ? 1 + random_.below(4) : (is_large ? 7 : 4) + random_.below(5);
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
  const bool is_parent = has_start_ ? drawn_ == 0 : drawn_ % kFamilySize == 0;
  ++drawn_;
  if (is_parent) {
    if (!has_start_) start_family();
    return parent_;
  }
  // A change may have no effect, and then another follows. One time in four, another follows
  // anyway.
  constexpr int kMostChanges = 8;
  Workload workload = parent_;
  for (int changes = 0; changes < kMostChanges; ++changes) {
    if (workload != parent_ && random_.below(4) != 0) break;
    const bool redraws_a_search = varies_searches_ && random_.below(4) != 0;
    redraws_a_search ? redraw_a_search(workload) : change(workload);
  }
  return workload;
}

std::vector<Workload> smaller_than(const Workload& workload, std::size_t chunk) {
  // A pair's workloads may differ in length, and then their ends are alike only from the back.
  const auto starts_in = [chunk](std::size_t size) {
    std::set<std::ptrdiff_t> starts;
    for (std::size_t end = chunk; end <= size; end += chunk)
      starts.insert(
          {static_cast<std::ptrdiff_t>(end - chunk), static_cast<std::ptrdiff_t>(size - end)});
    return starts;
  };
  const auto erase_from = [chunk](auto& list, std::ptrdiff_t start) {
    list.erase(list.begin() + start, list.begin() + start + static_cast<std::ptrdiff_t>(chunk));
  };
  std::vector<Workload> smaller;
  for (const std::ptrdiff_t start : starts_in(workload.size()))
    erase_from(smaller.emplace_back(workload), start);
  for (std::size_t i = 0; i < workload.size(); ++i) {
    if (workload[i].words.size() <= chunk) continue;
    for (const std::ptrdiff_t start : starts_in(workload[i].words.size()))
      erase_from(smaller.emplace_back(workload)[i].words, start);
  }
  return smaller;
}

}  // namespace espcks::audit
