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
inline void tell_of_small_case(const std::string& description, const ShellLine& replay,
                               bool is_json) {
  const std::string heading = description + " To replay it:";
  if (!is_json) return print(concat("\n", heading, "\n  ", replay.text(), "\n"));
  say(heading);
  say("  " + replay.text());
}

}  // namespace espcks::cli
