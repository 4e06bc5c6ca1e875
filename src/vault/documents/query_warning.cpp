#include <algorithm>
#include <set>
#include <sstream>

#include "support/text.hpp"
#include "vault/documents/keywords.hpp"

namespace espcks::documents {
namespace {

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

std::optional<std::string> query_warning(const std::string& typed, std::uint8_t rule) {
  std::istringstream terms(typed);
  std::string doubt;
  for (std::string term; doubt.empty() && terms >> term;) {
    if (looks_like_operator(term)) {
      doubt = concat("a query has no operators, wildcards, phrases or fields, so ", term,
                     " is taken as plain text");
    } else if (loses_symbol(term, rule)) {
      doubt = concat("symbols are not indexed, so those in ", term, " are left out");
    }
  }
  if (doubt.empty()) return std::nullopt;
  doubt += "; this finds the documents that have all of:";
  for (const std::string& keyword : query_keywords(typed, rule)) doubt += " " + keyword;
  return doubt;
}

}  // namespace espcks::documents
