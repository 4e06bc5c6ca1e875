#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "leakage/history/history.hpp"

namespace espcks::audit {

/// One entry (t, op, id, w) of the paper's list O.
struct PlainRow {
  std::uint32_t batch = 0;
  std::size_t time = 0;  // the number of triples before it
  scheme::Op op = scheme::Op::add;
  scheme::Id id{};
  std::uint32_t place_in_batch = 0;  // from 0
};

/// A search as the scheme would run it, in the clear.
struct PlainPlan {
  std::uint32_t after_batch = 0;
  std::string s_term;
  std::vector<std::string> x_terms;
  std::span<const PlainRow> rows;  // the s-term's
  /// A client may start a search under the r of an older batch, and must then start again. These
  /// are those older batches.
  std::vector<std::uint32_t> overtaken;

  [[nodiscard]] Words terms() const {
    Words all = x_terms;
    all.push_back(s_term);
    return all;
  }
};

/// The history, arranged by keyword. It shares no code with the scheme, so it can check it.
class PlainIndex {
 public:
  explicit PlainIndex(const History& history);
  PlainIndex(const PlainIndex&) = delete;
  PlainIndex& operator=(const PlainIndex&) = delete;

  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] const PlainPlan& plan(std::size_t search) const { return plans_.at(search); }
  [[nodiscard]] std::size_t vocabulary(std::uint32_t batch) const { return vocabulary_.at(batch); }
  /// How many triples the batches up to `batch` have.
  [[nodiscard]] std::size_t triples(std::uint32_t batch) const { return triples_.at(batch); }
  /// How many different triples the batches up to `batch` have.
  [[nodiscard]] std::size_t distinct_triples(std::size_t batch) const;

  /// A client may take any of the rarest keywords as its s-term. This gives a plan for each, in
  /// byte order. Our own client takes the first, and so does `plan` until another is adopted.
  [[nodiscard]] std::vector<PlainPlan> possible_plans(std::size_t search) const;
  void adopt(std::size_t search, PlainPlan plan) { plans_.at(search) = std::move(plan); }

  /// The updates to a word in the batches up to `batch`. Here and in `first`, some search must have
  /// the word, since no other is indexed.
  [[nodiscard]] std::span<const PlainRow> rows(const std::string& word, std::uint32_t batch) const;
  /// The first (op, id, word) in the batches up to `batch`, or null.
  [[nodiscard]] const PlainRow* first(scheme::Op op, const scheme::Id& id, const std::string& word,
                                      std::uint32_t batch) const;

  /// How many of the search's x-terms have a triple with this row's op and id.
  [[nodiscard]] std::size_t x_terms_held(const PlainPlan& plan, const PlainRow& row) const;
  [[nodiscard]] bool matches(const PlainPlan& plan, const PlainRow& row) const {
    return x_terms_held(plan, row) == plan.x_terms.size();
  }

  /// The search's x-terms that this row's document first got in this batch.
  [[nodiscard]] Words x_terms_gained(std::size_t search, std::size_t row, std::size_t batch) const;

 private:
  struct Word {
    std::vector<PlainRow> rows;
    std::map<std::pair<scheme::Op, scheme::Id>, std::size_t> first_row;
  };

  const History& history_;
  std::unordered_map<std::string, Word> words_;
  std::vector<std::size_t> vocabulary_{0};
  std::vector<std::size_t> triples_{0};
  std::vector<PlainPlan> plans_;
  mutable std::vector<std::size_t> distinct_triples_;  // by batch; counted when first needed
};

/// A history together with its index.
struct Plaintext {
  explicit Plaintext(History whole = {}) : history(std::move(whole)) {}

  const History history;
  PlainIndex index{history};
};

}  // namespace espcks::audit
