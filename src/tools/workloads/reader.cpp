#include "tools/workloads/reader.hpp"

#include <algorithm>
#include <set>

#include "scheme/party/bookkeeping.hpp"
#include "scheme/party/user.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

/// Unicode's White_Space, and the byte-order mark that joined files leave inside a text.
constexpr auto kSpaces = std::to_array<std::string_view>(
    {" ",      "\t",     "\v",     "\f",     "\r",     "\xc2\x85", "\u00a0", "\u1680", "\u2000",
     "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006",   "\u2007", "\u2008", "\u2009",
     "\u200a", "\u2028", "\u2029", "\u202f", "\u205f", "\u3000",   "\ufeff"});

/// The length of the space that starts `text`, or 0.
std::size_t space_at(std::string_view text) {
  if (text.front() > ' ' && text.front() <= '~') return 0;
  const auto* space =
      std::ranges::find_if(kSpaces, [&](auto one) { return text.starts_with(one); });
  return space == kSpaces.end() ? 0 : space->size();
}

/// Stops at a word that starts with #, and leaves that comment in `line`.
Words split(std::string_view& line, Normalise normalise) {
  Words words;
  while (!line.empty() && line.front() != '#') {
    std::size_t end = 0;
    while (end < line.size() && space_at(line.substr(end)) == 0) ++end;
    const std::string_view word = line.substr(0, end);
    line.remove_prefix(end > 0 ? end : space_at(line));
    if (word.empty()) continue;
    // A longer one is refused anyway, and its marks would take quadratic time to sort.
    const bool normalises = normalise != nullptr && word.size() <= 4 * party::kMaxKeywordBytes;
    words.push_back(normalises ? normalise(word) : std::string(word));
  }
  return words;
}

/// The ways in which a step's line is likely to mean something other than what it says.
std::vector<std::string_view> doubts_about(const Words& words, std::string_view comment) {
  std::vector<std::string_view> doubts;
  if (comment.size() > 1 && space_at(comment.substr(1)) == 0)
    doubts.emplace_back("a word that starts with # makes a comment of the rest of its line");
  const auto seems_to_continue = [](const std::string& word) {
    const auto opens = [&](std::string_view open, std::string_view close) {
      return word.starts_with(open) && word.find(close, open.size()) == word.npos;
    };
    return word.ends_with('\\') || opens("\"", "\"") || opens("'", "'") || opens("“", "”");
  };
  if (std::any_of(words.begin(), words.end() - 1, seems_to_continue) ||
      (words.front() == "get" && words.size() > 2)) {
    doubts.emplace_back("a space ends a name or a word, even in quotes or after a backslash");
  }
  return doubts;
}

Step parse_text_step(Words words) {
  std::ranges::for_each(words, party::require_valid_keyword);
  Step step{.kind = step_named(words.front())};
  words.erase(words.begin());
  if (step.kind != StepKind::commit && step.kind != StepKind::search && !words.empty()) {
    step.id = words.front();
    words.erase(words.begin());
  }
  step.words = std::move(words);
  require_valid(step);
  return step;
}

std::string_view without_indent(std::string_view line) {
  while (!line.empty() && space_at(line) > 0) line.remove_prefix(space_at(line));
  return line;
}

void for_each_line(std::string_view text, const auto& read) {
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    try {
      read(line, number);
    } catch (const Error& error) {
      throw Error(concat("line ", number, ": ", error.what()));
    }
  }
}

}  // namespace

StepKind step_named(std::string_view name) {
  const auto* command = std::ranges::find(kStepNames, name);
  if (command == kStepNames.end()) {
    throw Error(concat("unknown step \"", name.substr(0, 40),
                       "\"; expected add, del, commit, search or get"));
  }
  return static_cast<StepKind>(command - kStepNames.begin());
}

void require_valid(const Step& step) {
  const bool has_id = !step.id.empty();
  const bool has_words = !step.words.empty();
  if (step.kind == StepKind::commit && (has_id || has_words))
    throw Error("commit takes nothing after it");
  if (step.kind == StepKind::search && has_id) throw Error("search takes no id");
  if (step.kind == StepKind::search)
    party::require_searchable({step.words.begin(), step.words.end()});
  if (step.kind == StepKind::get && (!has_id || has_words)) throw Error("get takes one id");
  if (step.is_change() && !(has_id && has_words)) {
    throw Error(concat(name_of(step.kind), " takes an id and at least one word"));
  }
}

Workload parse_workload(std::string_view text, Normalise normalise,
                        const std::function<void(const std::string&)>& warn) {
  Workload workload;
  std::set<std::string_view> said;
  for_each_line(text, [&](std::string_view line, std::size_t number) {
    line = without_indent(line);
    if (line.starts_with('{')) return workload.push_back(parse_json_step(line));
    Words words = split(line, normalise);
    if (words.empty()) return;
    for (const std::string_view doubt : doubts_about(words, line)) {
      if (!warn || !said.insert(doubt).second) continue;
      warn(concat("line ", number, ": ", doubt,
                  "; to keep it, write each such step in JSON Lines: ",
                  R"({"step":"add","id":"my notes.txt","words":["#1"]})"));
    }
    workload.push_back(parse_text_step(std::move(words)));
  });
  return workload;
}

std::vector<Words> parse_query_log(std::string_view text,
                                   const std::function<Words(const std::string&)>& keywords_of) {
  std::vector<Words> queries;
  for_each_line(text, [&](std::string_view line, std::size_t /*number*/) {
    line = without_indent(line);
    if (line.empty()) return;
    const Words& words = queries.emplace_back(keywords_of(std::string(line)));
    party::require_searchable({words.begin(), words.end()});
  });
  if (queries.empty()) throw Error("there is no query");
  return queries;
}

}  // namespace espcks::audit
