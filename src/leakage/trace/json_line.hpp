#pragma once

#include <nlohmann/json.hpp>

#include "espcks/error.hpp"
#include "support/text.hpp"

/// Reading one JSON object a line, as traces and drivers write them.
namespace espcks::audit {

/// A line that is not JSON gives a value that is no object, so the caller can word the error.
inline nlohmann::json parse_line(std::string_view line) {
  // Each bracket costs the parser about a hundred bytes, and our lines need only a few.
  constexpr std::ptrdiff_t kMostBrackets = 65536;
  if (std::ranges::count(line, '[') + std::ranges::count(line, '{') > kMostBrackets) {
    throw Error(concat("the JSON has more than ", kMostBrackets, " lists and objects"));
  }
  return nlohmann::json::parse(line, nullptr, /*allow_exceptions=*/false);
}

inline const std::string& text_field(const nlohmann::json& object, const char* name) {
  if (!object.contains(name) || !object[name].is_string()) {
    throw Error(concat("\"", name, "\" is missing or not a string"));
  }
  return object[name].get_ref<const std::string&>();
}

}  // namespace espcks::audit
