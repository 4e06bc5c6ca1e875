#pragma once

#include <string>
#include <vector>

#include "espcks/error.hpp"
#include "support/text.hpp"

/// The keywords of a document. A vault adds two to each, so that keys alone can find it by its name
/// and can list all documents. The auditor expects them in a vault's trace.
namespace espcks::party {

inline constexpr std::size_t kMaxKeywordBytes = 1024;

/// Only those two start with a zero byte.
inline void require_valid_keyword(const std::string& keyword) {
  if (keyword.empty() || keyword.front() == '\0') {
    throw Error("a keyword is empty or starts with a zero byte");
  }
  if (keyword.size() > kMaxKeywordBytes) {
    throw Error(concat("a keyword's length in bytes is past the limit: ", keyword.size(),
                       " against ", kMaxKeywordBytes));
  }
}

inline std::string every_document_keyword() { return {'\0'}; }

inline std::string name_keyword(const std::string& name) { return '\0' + name; }

inline std::vector<std::string> with_bookkeeping(const std::string& name,
                                                 std::vector<std::string> keywords) {
  keywords.push_back(every_document_keyword());
  keywords.push_back(name_keyword(name));
  return keywords;
}

}  // namespace espcks::party
