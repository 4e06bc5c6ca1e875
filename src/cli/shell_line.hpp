#pragma once

#include "cli/terminal.hpp"
#include "support/text.hpp"

namespace espcks::cli {

/// A command of this program, for a person to paste into a shell.
class ShellLine {
 public:
  ShellLine(std::string_view program, std::string_view command)
      : text_(concat(quoted_for_shell(program), " ", command)) {}

  void add(std::string_view flag, std::string_view value) {
    text_ += concat(" ", flag, " ", quoted_for_shell(value));
  }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// With --json, stdout must hold nothing else, so this then goes to stderr.
inline void suggest(const std::string& heading, const ShellLine& command, bool is_json) {
  if (!is_json) return print(concat("\n", heading, "\n  ", command.text(), "\n"));
  say(heading);
  say("  " + command.text());
}

inline void tell_how_to_read(std::string_view program, std::string_view conversation,
                             bool is_json) {
  ShellLine explain(program, "explain");
  explain.add("--trace", conversation);
  suggest("To read the small case, field by field:", explain, is_json);
}

inline void tell_of_small_case(const std::string& description, const ShellLine& replay,
                               bool is_json) {
  suggest(description + " To replay it:", replay, is_json);
}

}  // namespace espcks::cli
