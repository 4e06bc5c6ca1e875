#include "tools/refute/functions.hpp"

#include <deque>

#include "leakage/trace/json_text.hpp"
#include "support/text.hpp"
#include "tools/driver/driver.hpp"
#include "tools/refute/fingerprint.hpp"

namespace espcks::audit {
namespace {

JsonText corrected_value(const PlainIndex& index) {
  constexpr std::array kNames{"order of events", "batch sizes",      "vocabulary sizes",
                              "keyword labels",  "keyword presence", "batches of rows",
                              "row labels",      "match bits",       "cross-tag labels"};
  const Fingerprint parts = corrected_parts(index);
  std::vector<JsonText::Field> fields;
  for (std::size_t part = 0; part < kNames.size(); ++part) {
    std::string text;
    for (const std::size_t number : parts.at(part)) text += concat(number, " ");
    fields.emplace_back(kNames.at(part), JsonText::string(trimmed(text)));
  }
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

}  // namespace espcks::audit
