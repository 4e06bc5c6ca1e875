#include "vault/documents/glob.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <clocale>

#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "vault/documents/walk.hpp"

namespace espcks::documents {
namespace {

bool matches(std::string pattern, const std::string& path) {
  const std::size_t close = pattern.find('}');
  if (const std::size_t open = pattern.rfind('{', close); open < close && close != pattern.npos) {
    for (std::size_t begin = open + 1, end = 0; begin <= close; begin = end + 1) {
      end = pattern.find_first_of(",}", begin);
      const std::string choice = pattern.substr(begin, end - begin);
      if (matches(concat(pattern.substr(0, open), choice, pattern.substr(close + 1)), path))
        return true;
    }
  }
  if (pattern.find("/**/") != pattern.npos && matches(replaced(pattern, "/**/", "/"), path))
    return true;
  if (pattern.starts_with('/') && !path.starts_with('/'))
    return matches(pattern, to_nfc(name_of(std::filesystem::absolute(path))));
  pattern = name_of(pattern.substr(pattern.starts_with("**/") ? 3 : 0));
  // Without a slash, it is for the last name alone.
  std::size_t begin = pattern.find('/') == pattern.npos ? path.rfind('/') + 1 : 0;
  do {
    const char* end_of_path = path.c_str() + begin;
    if (pattern == end_of_path || ::fnmatch(pattern.c_str(), end_of_path, 0) == 0) return true;
    begin = path.find('/', begin) + 1;
  } while (begin != 0);
  return false;
}

}  // namespace

bool matches_any(std::span<const std::string> patterns, const std::string& path) {
  const Path last = Path(path).filename();
  // So that ? and [] stand for characters, and not bytes.
  static auto* const utf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  auto* const earlier = ::uselocale(utf8);
  const auto fits = [composed = to_nfc(path)](const std::string& pattern) {
    return matches(to_nfc(pattern), composed);
  };
  const bool is_match = last != "." && last != ".." && std::ranges::any_of(patterns, fits);
  ::uselocale(earlier);
  return is_match;
}

}  // namespace espcks::documents
