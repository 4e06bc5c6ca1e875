#pragma once

#include <string>
#include <vector>

/// Two keywords that a vault adds to each document, so that keys alone can find it by its name
/// and can list all documents. They start with a zero byte, which no other keyword may.
namespace espcks::vault {

inline std::string every_document_keyword() { return {'\0'}; }

inline std::string name_keyword(const std::string& name) { return '\0' + name; }

inline std::vector<std::string> with_bookkeeping(const std::string& name,
                                                 std::vector<std::string> keywords) {
  keywords.push_back(every_document_keyword());
  keywords.push_back(name_keyword(name));
  return keywords;
}

}  // namespace espcks::vault
