#include "leakage/trace/json_text.hpp"

#include <nlohmann/json.hpp>

#include "support/text.hpp"

namespace espcks::audit {

JsonText JsonText::string(std::string_view text) {
  // `refute` writes millions of short words, and starting the library's writer costs more.
  const auto stands_for_itself = [](char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
  };
  if (std::ranges::all_of(text, stands_for_itself)) return JsonText(concat("\"", text, "\""));
  const nlohmann::json value = as_json_text(std::string(text));
  return JsonText(value.dump(-1, ' ', /*ensure_ascii=*/true));
}

JsonText JsonText::hex(ByteView bytes) { return JsonText(concat("\"", to_hex(bytes), "\"")); }

JsonText JsonText::list(const std::vector<JsonText>& items, std::string_view separator) {
  std::string text = "[";
  for (const JsonText& item : items) {
    if (text.size() > 1) text += separator;
    text += item.text_;
  }
  return JsonText(std::move(text) + "]");
}

JsonText JsonText::strings(const std::vector<std::string>& texts, std::string_view separator) {
  std::vector<JsonText> items;
  for (const std::string& text : texts) items.push_back(string(text));
  return list(items, separator);
}

JsonText JsonText::object(const std::vector<Field>& fields) {
  std::string text = "{";
  for (const auto& [name, value] : fields) {
    if (text.size() > 1) text += ",";
    text.append(string(name).text_).append(":").append(value.text_);
  }
  return JsonText(std::move(text) + "}");
}

}  // namespace espcks::audit
