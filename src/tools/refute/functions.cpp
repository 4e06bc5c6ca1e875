#include "tools/refute/functions.hpp"

#include <deque>

#include "leakage/trace/json_text.hpp"
#include "support/text.hpp"
#include "tools/driver/driver.hpp"

namespace espcks::audit {
namespace {

/// The parts of a fingerprint.
enum Part : std::uint8_t {
  // These make up the corrected function.
  kEvents,
  kSizes,
  kVocabulary,
  kKeywords,
  kPresence,
  kBatches,
  kEntries,
  kMatches,
  kCrossTags,
  // These go beyond it.
  kHeld,        // since when each row has had each x-term (F1, F2)
  kLoad,        // the number of different triples so far (F1)
  kOrder,       // where each row's triple stands among all triples
  kOps,         // whether each row adds or deletes
  kWordCounts,  // how many triples each keyword has in a batch
  kSlots        // each row's x-terms, in sorted order
};
using Parts = std::array<std::string, std::tuple_size_v<Fingerprint>>;

void put(std::string& part, const auto&... numbers) { ((part += concat(numbers, " ")), ...); }

Parts corrected_parts(const PlainIndex& index) {
  const CorrectedLeakage leakage = corrected_leakage(index);
  Parts parts;
  put(parts[kEvents], leakage.updates.size());
  for (const auto& [triples, vocabulary] : leakage.updates) {
    put(parts[kSizes], triples);
    put(parts[kVocabulary], vocabulary);
  }
  for (const CorrectedLeakage::Search& search : leakage.searches) {
    put(parts[kEvents], search.after_batch, search.terms.size());
    for (const auto& [label, is_present] : search.terms) {
      put(parts[kKeywords], label);
      put(parts[kPresence], is_present ? 1 : 0);
    }
    put(parts[kBatches], search.rows.size());
    for (const auto& [batch, entry, matches, cross_tags] : search.rows) {
      put(parts[kBatches], batch);
      put(parts[kEntries], entry);
      put(parts[kMatches], matches ? 1 : 0);
      for (const Label label : cross_tags) put(parts[kCrossTags], label);
    }
  }
  return parts;
}

JsonText corrected_value(const PlainIndex& index) {
  constexpr std::array kNames{"order of events", "batch sizes",      "vocabulary sizes",
                              "keyword labels",  "keyword presence", "batches of rows",
                              "row labels",      "match bits",       "cross-tag labels"};
  const Parts parts = corrected_parts(index);
  std::vector<JsonText::Field> fields;
  for (std::size_t part = 0; part < kNames.size(); ++part)
    fields.emplace_back(kNames.at(part), JsonText::string(trimmed(parts.at(part))));
  return JsonText::object(fields);
}

JsonText numbers(const auto& list) {
  std::vector<JsonText> items;
  for (const std::size_t number : list) items.push_back(JsonText::number(number));
  return JsonText::list(items);
}

/// This takes the reading that gives the most away, so that a witness holds under both.
JsonText paper_value(const PlainIndex& index) {
  const PaperLeakage leakage = paper_leakage(index, Clock::triple);
  const auto names = index.history().version_names();
  std::vector<std::size_t> batch_sizes;
  for (const auto& update : leakage.updates) batch_sizes.push_back(update.timestamps);
  std::vector<JsonText> searches;
  for (const auto& [after_batch, time_db, upd, s_term, is_result] : leakage.searches) {
    std::vector<JsonText> results;
    // Both forms of an id, so that a witness holds for `audit --versus` and for a command.
    for (const auto& [id, times] : time_db)
      results.push_back(
          JsonText::list({JsonText::hex(id), JsonText::string(names.at(id)), numbers(times)}));
    searches.push_back(
        JsonText::object({{"after_batch", JsonText::number(after_batch)},
                          {"s_term", s_term ? JsonText::number(*s_term) : JsonText::null()},
                          {"Upd", numbers(upd)},
                          {"rows in TimeDB", numbers(is_result)},
                          {"TimeDB", JsonText::list(results)}}));
  }
  return JsonText::object(
      {{"batch sizes", numbers(batch_sizes)}, {"searches", JsonText::list(searches)}});
}

class Builtin final : public TestedFunction {
 public:
  explicit Builtin(LeakageFunction function) : function_(function) {}

  void ask(const PlainIndex& index) override {
    answers_.push_back(
        (function_ == LeakageFunction::paper ? paper_value(index) : corrected_value(index)).text());
  }

  std::string answer() override {
    std::string oldest = std::move(answers_.front());
    answers_.pop_front();
    return oldest;
  }

 private:
  LeakageFunction function_;
  std::deque<std::string> answers_;
};

class CommandFunction final : public TestedFunction {
 public:
  explicit CommandFunction(const Launcher& command) : process_(command()) {}

  void ask(const PlainIndex& index) override {
    asked_.push_back(request_for(index));
    blaming([&] { process_->send(asked_.back()); });
  }

  std::string answer() override {
    std::string leakage = blaming([&] { return next_leakage(*process_); });
    asked_.pop_front();
    return leakage;
  }

  void finish() override {
    blaming([&] { process_->finish(); });
  }

 private:
  template <class Work>
  std::invoke_result_t<Work> blaming(const Work& work) const {
    try {
      return work();
    } catch (const Error& error) {
      throw Error(concat("the leakage command ", error.what(),
                         asked_.empty() ? "" : concat("; it was to answer ", asked_.front())));
    }
  }

  std::unique_ptr<DriverProcess> process_;
  std::deque<std::string> asked_;
};

}  // namespace

std::unique_ptr<TestedFunction> builtin_function(LeakageFunction function) {
  return std::make_unique<Builtin>(function);
}

std::unique_ptr<TestedFunction> function_of(const Launcher& command) {
  return std::make_unique<CommandFunction>(command);
}

std::string request_for(const PlainIndex& index) {
  const History& history = index.history();
  const auto names = history.version_names();
  constexpr std::string_view kSeparator = ", ";
  std::vector<JsonText> steps;
  const auto add_update = [&](std::uint32_t batch) {
    std::vector<JsonText> triples;
    for (const auto& [op, id, w] : history.batches[batch - 1]) {
      triples.push_back(
          JsonText::object({{"op", JsonText::string(op == scheme::Op::add ? "add" : "del")},
                            {"id", JsonText::string(names.at(id))},
                            {"w", JsonText::string(w)}}));
    }
    steps.push_back(JsonText::object(
        {{"step", JsonText::string("update")}, {"triples", JsonText::list(triples, kSeparator)}}));
  };
  const auto add_search = [&](std::size_t s) {
    steps.push_back(
        JsonText::object({{"step", JsonText::string("search")},
                          {"words", JsonText::strings(history.searches[s].words, kSeparator)},
                          {"s_term", JsonText::string(index.plan(s).s_term)}}));
  };
  in_order(history.batches.size(), history.searches, add_update, add_search);
  return JsonText::object({{"history", JsonText::list(steps, kSeparator)}}).text();
}

Fingerprint fingerprint_of(const PlainIndex& index) {
  const History& history = index.history();
  Parts parts = corrected_parts(index);
  std::set<std::pair<scheme::Value, std::string_view>> distinct;
  for (const auto& batch : history.batches) {
    std::map<std::string_view, std::size_t> counts;
    for (const scheme::Triple& triple : batch) {
      distinct.emplace(triple.id_op(), triple.w);
      ++counts[triple.w];
    }
    put(parts[kLoad], distinct.size());
    std::multiset<std::size_t> sizes;
    for (const auto& count : counts) sizes.insert(count.second);
    for (const std::size_t size : sizes) put(parts[kWordCounts], size);
  }
  Labeller<std::string_view> x_term;
  const auto last_batch = static_cast<std::uint32_t>(history.batches.size());
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    for (const PlainRow& row : index.plan(s).rows) {
      std::multiset<std::uint32_t> set_since;
      for (const std::string& w : index.plan(s).x_terms) {
        const PlainRow* added = index.first(row.op, row.id, w, last_batch);
        set_since.insert(added == nullptr ? 0 : std::max(added->batch, index.plan(s).after_batch));
      }
      for (const std::uint32_t batch : set_since) put(parts[kHeld], batch);
      put(parts[kOrder], row.time);
      put(parts[kOps], static_cast<int>(row.op));
      for (const std::string& w : index.plan(s).x_terms) put(parts[kSlots], x_term(w));
    }
  }
  Fingerprint fingerprint{};
  std::ranges::transform(parts, fingerprint.begin(), [](const std::string& part) {
    return from_big_endian<std::uint32_t>(crypto::sha256(bytes_of(part)));
  });
  return fingerprint;
}

bool may_differ_in_pair_results_alone(const Fingerprint& one, const Fingerprint& other) {
  const auto first_difference = std::ranges::mismatch(one, other).in1 - one.begin();
  return first_difference == kHeld;
}

}  // namespace espcks::audit
