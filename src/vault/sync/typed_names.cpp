#include "vault/sync/typed_names.hpp"

#include <algorithm>

#include "support/text.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "vault/client/sealing.hpp"
#include "vault/documents/walk.hpp"

namespace espcks::vault {
namespace {

constexpr std::size_t kMostForms = 64;  // `get` searches for each

std::string as_printed_by_search(const std::string& typed) {
  return escaped(unescaped(typed)) == typed ? unescaped(typed) : typed;
}

void append_new(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

}  // namespace

std::string typed_path(const std::string& typed) {
  return documents::name_of(as_printed_by_search(typed));
}

// Each part of the path may have either form, since a folder that was typed here may hold files
// from macOS.
std::vector<std::string> forms_of(const std::string& name) {
  std::vector<std::string> forms{name};
  if (name.size() > vault::kMaxNameBytes) return forms;
  std::vector<std::string> starts(1);
  for (std::size_t begin = 0, end = 0; begin < name.size(); begin = end) {
    end = std::min(name.find('/', begin), name.size() - 1) + 1;
    const std::string composed = to_nfc(name.substr(begin, end - begin));
    const std::string decomposed = to_nfd(composed);
    for (std::size_t i = 0, count = starts.size(); i < count; ++i) {
      if (decomposed != composed && count < kMostForms) starts.push_back(starts[i] + decomposed);
      starts[i] += composed;
    }
  }
  append_new(forms, to_nfd(name));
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

}  // namespace espcks::vault
