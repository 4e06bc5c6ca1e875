#pragma once

#include <utility>

#include "support/bytes.hpp"

namespace espcks::audit {

/// A JSON value as one line of ASCII. The lines of traces, workloads and drivers are written with
/// this, because their fields keep a released order and their lists a released spacing, which
/// nlohmann::json would change. That library still does the escaping.
class JsonText {
 public:
  using Field = std::pair<std::string_view, JsonText>;

  /// Bytes that are not UTF-8 become \xNN.
  static JsonText string(std::string_view text);
  static JsonText number(std::uint64_t value) { return JsonText(std::to_string(value)); }
  static JsonText boolean(bool value) { return JsonText(value ? "true" : "false"); }
  static JsonText null() { return JsonText("null"); }
  static JsonText hex(ByteView bytes);
  static JsonText list(const std::vector<JsonText>& items, std::string_view separator = ",");
  static JsonText strings(const std::vector<std::string>& texts, std::string_view separator = ",");
  static JsonText object(const std::vector<Field>& fields);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] std::string line() const { return text_ + "\n"; }

 private:
  explicit JsonText(std::string text) : text_(std::move(text)) {}

  std::string text_;
};

}  // namespace espcks::audit
