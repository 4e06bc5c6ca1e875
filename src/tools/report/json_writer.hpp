#pragma once

#include <nlohmann/json.hpp>

#include "support/text.hpp"
#include "tools/report/page.hpp"

namespace espcks::audit {

/// Prints a large JSON value part by part, laid out as nlohmann::json would lay out the whole. It
/// is ASCII only, so that no name can steer a terminal.
class JsonWriter {
 public:
  explicit JsonWriter(Print print) : print_(std::move(print)) {}

  /// Within an object, each value follows its key.
  JsonWriter& key(std::string_view name) {
    start_value();
    text_ += concat("\"", name, "\": ");
    follows_key_ = true;
    return *this;
  }

  void value(const nlohmann::json& whole) {
    start_value();
    text_ += replaced(whole.dump(2, ' ', /*ensure_ascii=*/true), "\n", new_line());
    end_value();
  }

  /// `write_parts` writes what is inside.
  void object(const auto& write_parts) { nest('{', write_parts, '}'); }
  void list(const auto& write_parts) { nest('[', write_parts, ']'); }

 private:
  [[nodiscard]] std::string new_line() const { return "\n" + std::string(2 * depth_, ' '); }

  void start_value() {
    if (std::exchange(follows_key_, false) || depth_ == 0) return;
    text_ += concat(is_empty_ ? "" : ",", new_line());
  }

  void end_value() {
    constexpr std::size_t kBytesAtATime = 65536;
    is_empty_ = false;
    if (depth_ == 0) text_ += "\n";
    if (depth_ == 0 || text_.size() > kBytesAtATime) print_(std::exchange(text_, {}));
  }

  void nest(char opening, const auto& write_parts, char closing) {
    start_value();
    text_ += opening;
    is_empty_ = true;
    ++depth_;
    write_parts();
    --depth_;
    if (!is_empty_) text_ += new_line();
    text_ += closing;
    end_value();
  }

  Print print_;
  std::string text_;
  std::size_t depth_ = 0;
  bool is_empty_ = true;  // whether the innermost list or object has no value yet
  bool follows_key_ = false;
};

}  // namespace espcks::audit
