#include "cli/typed.hpp"

#include <algorithm>
#include <set>
#include <sstream>

#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"
#include "vault/client/sealing.hpp"
#include "vault/documents/encoding.hpp"
#include "vault/documents/keywords.hpp"
#include "vault/documents/walk.hpp"

namespace espcks::cli {
namespace {

constexpr std::size_t kMostForms = 64;  // `get` searches for each

std::string as_printed_by_search(const std::string& typed) {
  return escaped(unescaped(typed)) == typed ? unescaped(typed) : typed;
}

void append_new(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

bool looks_like_operator(std::string_view term) {
  static const std::set<std::string_view> words{"OR", "AND", "NOT", "XOR", "NEAR", "&", "&&"};
  const std::size_t colon = std::min(term.find(':'), term.size());
  const bool names_field = colon > 0 && colon < term.size() && term.find("://") != colon &&
                           term.find_first_not_of("0123456789") < colon;
  return words.contains(term) || term.starts_with("NEAR/") || names_field ||
         term.find_first_of("-+!") == 0 || term.find_first_of("*|\"~^()") != term.npos ||
         term.find('?') < term.size() - 1;
}

}  // namespace

std::string typed_path(const std::string& typed) {
  return documents::name_of(as_printed_by_search(typed));
}

// Part by part, since a folder that was typed here may hold files from macOS.
std::vector<std::string> forms_of(const std::string& name) {
  std::vector<std::string> forms{name};
  if (name.size() > vault::kMaxNameBytes) return forms;
  std::vector<std::string> starts(1);
  for (std::size_t begin = 0, end = 0; begin < name.size(); begin = end) {
    end = std::min(name.find('/', begin), name.size() - 1) + 1;
    const std::string composed = documents::to_nfc(name.substr(begin, end - begin));
    const std::string decomposed = documents::to_nfd(composed);
    for (std::size_t i = 0, count = starts.size(); i < count; ++i) {
      if (decomposed != composed && count < kMostForms) starts.push_back(starts[i] + decomposed);
      starts[i] += composed;
    }
  }
  append_new(forms, documents::to_nfd(name));
  for (const std::string& form : starts) append_new(forms, form);
  return forms;
}

std::vector<std::string> spellings_of(const std::string& typed) {
  const std::vector<std::string> exact{as_printed_by_search(typed), typed, typed_path(typed)};
  std::vector<std::string> names;
  for (const std::string& name : exact) append_new(names, name);
  for (const std::string& name : exact) {
    for (const std::string& form : forms_of(name)) append_new(names, form);
  }
  return names;
}

std::optional<std::string> query_warning(const std::string& typed, std::uint8_t rule) {
  std::istringstream terms(typed);
  std::string doubt;
  for (std::string term; doubt.empty() && terms >> term;) {
    if (looks_like_operator(term)) {
      doubt = concat("a query has no operators, wildcards, phrases or fields, so ", term,
                     " is taken as plain text");
    } else if (documents::loses_symbol(term, rule)) {
      doubt = concat("symbols are not indexed, so those in ", term, " are left out");
    }
  }
  if (doubt.empty()) return std::nullopt;
  doubt += "; this finds the documents that have all of:";
  for (const std::string& keyword : documents::query_keywords(typed, rule)) doubt += " " + keyword;
  return doubt;
}

std::vector<std::string> read_query(const std::string& typed, std::uint8_t rule) {
  if (const auto warning = query_warning(typed, rule)) warn(*warning);
  return documents::query_keywords(typed, rule);
}

}  // namespace espcks::cli
