#include "tests/helpers/histories.hpp"

#include <iostream>

#include "leakage/history/plain_index.hpp"
#include "scheme/blocks/bloom.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/wire/message.hpp"
#include "support/text.hpp"

namespace espcks::testing {
namespace {

using audit::Step;
using audit::StepKind;
using audit::Words;
using audit::Workload;

Words numbered(std::string_view stem, std::size_t count) {
  Words words;
  for (std::size_t i = 0; i < count; ++i) words.push_back(concat(stem, i));
  return words;
}

/// Words drawn at random seldom meet in one document, and a search without a row ends after round
/// 1. So most queries are taken from a document that is there, or from one that was deleted.
class HistoryDrawer {
 public:
  HistoryDrawer(HistoryShape shape, std::uint64_t seed) : shape_(shape), random_(seed) {}

  /// RapidCheck's sizes go from 0 to 100 in the course of a run.
  Workload draw(int size) {
    add_document();
    for (int left = 2 + size / 4; left > 0; --left) draw_step();
    search();
    if (!shape_.is_small && size % 50 == 25) add_filler(wire::Cells::kPerFrame / 28);
    if (!shape_.is_small && size == 90) add_search_of_two_frames();
    return std::move(workload_);
  }

 private:
  void draw_step() {
    const std::uint64_t choice = random_.below(20);
    if (choice < 6 || model_.documents.empty()) return add_document();
    if (choice < 8) return delete_document();
    if (choice < 11) return shape_.keeps_precondition ? add_document() : edit();
    if (choice < 12) return take({StepKind::commit});
    // The smallest filter has room for 64 triples.
    if (choice < 13 && !shape_.is_small && random_.below(3) == 0)
      return add_filler(65 + random_.below(40));
    search();
  }

  void take(Step step) {
    model_.apply(step);
    workload_.push_back(std::move(step));
  }

  std::string new_id() { return concat(++ids_); }
  std::string any_word() { return {static_cast<char>('a' + random_.below(vocabulary_))}; }

  Words any_words(std::size_t most) {
    Words words(1 + random_.below(most));
    std::ranges::generate(words, [&] { return any_word(); });
    return words;
  }

  Step any_live_document() {
    const auto place = static_cast<std::ptrdiff_t>(random_.below(model_.documents.size()));
    const auto& [id, words] = *std::next(model_.documents.begin(), place);
    return {StepKind::add, id, {words.begin(), words.end()}};
  }

  void add_document() {
    Words words = any_words(4);
    words.push_back(any_word());
    take({StepKind::add, new_id(), std::move(words)});
  }

  /// No search asks for its words, so it only makes its batch larger.
  void add_filler(std::size_t words) {
    workload_.push_back({StepKind::add, concat("filler", ++fillers_), numbered("filler", words)});
  }

  void delete_document() {
    Step document = any_live_document();
    document.kind = StepKind::del;
    deleted_.push_back(document.words);
    // R2 sends nothing for a document that comes and goes within one batch.
    if (workload_.back().is_change() && random_.below(4) != 0) take({StepKind::commit});
    take(std::move(document));
  }

  /// It may bring an id back, add a pair that is present, or delete one that is absent.
  void edit() {
    const StepKind kind = random_.below(2) == 0 ? StepKind::add : StepKind::del;
    take({kind, concat(1 + random_.below(ids_)), any_words(2)});
  }

  void search() {
    const std::uint64_t choice = random_.below(10);
    Words words = any_words(3);
    if (choice == 0 || model_.documents.empty()) {
      if (random_.below(2) == 0) words.emplace_back("h");  // which no document has
    } else {
      const bool is_of_deleted = choice < 4 && !deleted_.empty();
      words = is_of_deleted ? random_.pick(deleted_) : any_live_document().words;
      random_.shuffle(words);
      words.resize(std::min<std::size_t>(words.size(), 2 + random_.below(3)));
      if (choice >= 8) words.push_back(any_word());  // so that rows fail by one word
    }
    take({StepKind::search, "", std::move(words)});
  }

  void add_search_of_two_frames() {
    const Words words = numbered("wide", wire::kMaxTerms);
    for (std::size_t row = 0; row <= wire::rows_per_frame(words.size() - 1); ++row)
      take({StepKind::add, new_id(), words});
    take({StepKind::search, "", words});
  }

  HistoryShape shape_;
  crypto::SeededRandom random_;
  std::size_t vocabulary_ = 3 + random_.below(5);
  std::size_t ids_ = 0;
  std::size_t fillers_ = 0;
  PlaintextModel model_;
  std::vector<Words> deleted_;
  Workload workload_;
};

rc::Seq<Step> with_fewer_words(const Step& step) {
  const auto with = [step](Words words) { return Step{step.kind, step.id, std::move(words)}; };
  const auto has_a_word = [](const Words& words) { return !words.empty(); };
  return rc::seq::map(rc::seq::filter(rc::shrink::removeChunks(step.words), has_a_word), with);
}

/// Counts the searches and the histories of each class, as `repaired` runs them.
class Reach {
 public:
  void add(const Workload& workload) {
    const audit::History history = make_history(workload, audit::UpdatePolicy::versioned);
    const audit::PlainIndex index(history);
    std::set<scheme::Position> filter_sizes;
    bool has_several_frames = false;
    for (const audit::Batch& batch : history.batches) {
      const scheme::Position cells = scheme::filter_size(static_cast<std::uint32_t>(batch.size()));
      filter_sizes.insert(cells);
      has_several_frames |= cells > wire::Cells::kPerFrame;
    }
    for (std::size_t s = 0; s < history.searches.size(); ++s) add_search(index, s);
    ++histories_;
    two_sizes_ += filter_sizes.size() > 1 ? 1U : 0U;
    several_frames_ += has_several_frames ? 1U : 0U;
  }

  /// Prints the counts, and says whether each reaches its floor.
  [[nodiscard]] bool report(HistoryShape shape) const {
    bool is_enough = true;
    const auto line = [&](const char* name, std::size_t count, std::size_t of, std::size_t floor) {
      const bool is_too_few = 100 * count < floor * of;
      std::cout << "  " << name << ": " << count
                << (is_too_few ? ", BELOW ITS FLOOR of " : ", floor ") << floor << "%\n";
      is_enough = is_enough && !is_too_few;
    };
    std::cout << "Of " << searches_ << " searches in " << histories_ << " histories:\n";
    line("conjunctions with a row", with_row_, searches_, 50);
    line("those with a result", with_result_, searches_, 40);
    line("those with a deleted match", with_deleted_match_, searches_, 10);
    line("those with a row that fails", with_failing_row_, searches_, 15);
    line("those with a tie for the s-term", with_tie_, searches_, 15);
    if (!shape.is_small) {
      line("histories with filters of two sizes", two_sizes_, histories_, 10);
      line("histories with a list of several frames", several_frames_, histories_, 1);
    }
    // A shorter run is for trying something out, and its shares vary too much.
    constexpr std::size_t kLeastHistories = 300;
    return is_enough || histories_ < kLeastHistories;
  }

 private:
  void add_search(const audit::PlainIndex& index, std::size_t s) {
    ++searches_;
    const audit::PlainPlan& plan = index.plan(s);
    if (plan.rows.empty() || plan.x_terms.empty()) return;
    const auto fails = [&](const audit::PlainRow& row) { return !index.matches(plan, row); };
    const auto is_deleted_match = [&](const audit::PlainRow& row) {
      return row.op == scheme::Op::del && index.matches(plan, row);
    };
    ++with_row_;
    with_result_ += index.history().searches[s].expected.empty() ? 0U : 1U;
    with_deleted_match_ += std::ranges::any_of(plan.rows, is_deleted_match) ? 1U : 0U;
    with_failing_row_ += std::ranges::any_of(plan.rows, fails) ? 1U : 0U;
    with_tie_ += index.possible_plans(s).size() > 1 ? 1U : 0U;
  }

  std::size_t searches_ = 0;
  std::size_t with_row_ = 0;
  std::size_t with_result_ = 0;
  std::size_t with_deleted_match_ = 0;
  std::size_t with_failing_row_ = 0;
  std::size_t with_tie_ = 0;
  std::size_t histories_ = 0;
  std::size_t two_sizes_ = 0;
  std::size_t several_frames_ = 0;
};

}  // namespace

rc::Gen<Workload> any_history(HistoryShape shape) {
  const auto of_size = [shape](int size) {
    const auto seed = rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
    return rc::gen::map(seed,
                        [=](std::uint64_t one) { return HistoryDrawer(shape, one).draw(size); });
  };
  const auto has_its_shape = [shape](const Workload& workload) {
    return !shape.keeps_precondition ||
           make_history(workload, audit::UpdatePolicy::as_written).keeps_precondition;
  };
  return rc::gen::shrink(rc::gen::withSize(of_size), [=](const Workload& workload) {
    return rc::seq::filter(rc::seq::concat(rc::shrink::removeChunks(workload),
                                           rc::shrink::eachElement(workload, with_fewer_words)),
                           has_its_shape);
  });
}

bool holds_on_histories(HistoryShape shape, const std::function<void(const Workload&)>& property) {
  Reach reach;
  const bool holds = rc::check([&] {
    const Workload workload = *any_history(shape);
    property(workload);
    reach.add(workload);
  });
  return holds && reach.report(shape);
}

void PlaintextModel::apply(const Step& step) {
  for (const std::string& word : step.words) {
    if (step.kind == StepKind::add) documents[step.id].insert(word);
    if (step.kind == StepKind::del) documents[step.id].erase(word);
  }
  std::erase_if(documents, [](const auto& document) { return document.second.empty(); });
}

std::set<std::string> PlaintextModel::search(const Words& query) const {
  const std::set<std::string> wanted(query.begin(), query.end());
  std::set<std::string> names;
  for (const auto& [name, words] : documents) {
    if (std::ranges::includes(words, wanted)) names.insert(name);
  }
  return names;
}

std::vector<std::set<std::string>> right_answers(const Workload& workload) {
  PlaintextModel model;
  std::vector<std::set<std::string>> answers;
  for (const Step& step : workload) {
    model.apply(step);
    if (step.kind == StepKind::search) answers.push_back(model.search(step.words));
  }
  return answers;
}

}  // namespace espcks::testing

void espcks::audit::showValue(const Step& step, std::ostream& out) {
  out << printable(trimmed(format_workload({step})));
}
