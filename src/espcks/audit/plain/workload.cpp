#include "espcks/audit/plain/workload.hpp"

#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <algorithm>

#include "espcks/base/text.hpp"
#include "espcks/documents/encoding.hpp"
#include "espcks/party/user.hpp"
#include "espcks/vault/sealing.hpp"

namespace espcks::audit {
namespace {

using Kind = Step::Kind;

constexpr auto kCommands =
    std::to_array<std::string_view>({"add", "del", "commit", "search", "get"});

/// Splits at any Unicode white space, and stops at a word that starts with #.
std::vector<std::string> split(std::string_view line) {
  const auto text =
      icu::UnicodeString::fromUTF8({line.data(), static_cast<std::int32_t>(line.size())});
  const auto is_space = [&](std::int32_t i) {
    return u_isUWhiteSpace(text[i]) || text[i] == 0xFEFF;
  };
  std::vector<std::string> words;
  for (std::int32_t begin = 0, end = 0; begin < text.length(); begin = end + 1) {
    for (end = begin; end < text.length() && !is_space(end);) ++end;
    if (text[begin] == u'#') break;
    if (end == begin) continue;
    std::string& word = text.tempSubStringBetween(begin, end).toUTF8String(words.emplace_back());
    // A longer one is refused anyway, and its marks would take quadratic time to sort.
    if (word.size() <= 4 * vault::kMaxKeywordBytes) word = documents::to_nfc(word);
  }
  return words;
}

Step parse_step(std::vector<std::string> words) {
  std::ranges::for_each(words, vault::require_valid_keyword);
  const auto* command = std::ranges::find(kCommands, words.front());
  if (command == kCommands.end()) {
    throw Error(concat("unknown step \"", words.front().substr(0, 40),
                       "\"; expected add, del, commit, search or get"));
  }
  Step step{.kind = static_cast<Kind>(command - kCommands.begin())};
  words.erase(words.begin());
  if (step.kind == Kind::commit && !words.empty()) throw Error("commit takes nothing after it");
  if (step.kind == Kind::search) party::require_searchable({words.begin(), words.end()});
  if (step.kind == Kind::get && words.size() != 1) throw Error("get takes one id");
  if ((step.kind == Kind::add || step.kind == Kind::del) && words.size() < 2) {
    throw Error(concat(*command, " takes an id and at least one word"));
  }
  if (step.kind != Kind::commit && step.kind != Kind::search) {
    step.id = words.front();
    words.erase(words.begin());
  }
  step.words = std::move(words);
  return step;
}

}  // namespace

Workload parse_workload(std::string_view text) {
  Workload workload;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    try {
      if (auto words = split(line); !words.empty())
        workload.push_back(parse_step(std::move(words)));
    } catch (const Error& error) {
      throw Error(concat("line ", number, ": ", error.what()));
    }
  }
  return workload;
}

std::string format_workload(const Workload& workload) {
  std::string text;
  for (const Step& step : workload) {
    text += kCommands.at(static_cast<std::size_t>(step.kind));
    if (!step.id.empty()) text += " " + step.id;
    for (const std::string& word : step.words) text += " " + word;
    text += "\n";
  }
  return text;
}

}  // namespace espcks::audit
