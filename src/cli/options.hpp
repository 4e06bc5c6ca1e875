#pragma once

#include <CLI/CLI.hpp>

#include <charconv>

#include "espcks/error.hpp"
#include "scheme/base/text.hpp"

/// Options whose values mean what was typed. Left alone, CLI11 splits "[a,b]", takes "++", "%%" and
/// "{}" as syntax, mishandles "--", and reads 010 as octal. So it never sees a value's first byte:
/// `shielded` puts a zero byte there, which no argument can have, and these options take it off.
namespace espcks::cli {

inline std::string unshielded(const std::string& value) { return replaced(value, {"\0", 1}, ""); }

/// The arguments in the reversed order that CLI11 takes.
inline std::vector<std::string> shielded(const CLI::App& root, std::span<char* const> arguments) {
  std::vector<std::string> result;
  const CLI::App* command = &root;
  bool are_flags_over = false;
  bool is_value_due = false;
  for (const std::string argument : arguments) {
    const std::string flag = argument.substr(0, argument.find('='));
    const CLI::Option* option = command->get_option_no_throw(flag);
    if (option == nullptr) option = root.get_option_no_throw(flag);
    const bool is_number = argument.find_first_of("0123456789", 1) == 1 && option == nullptr;
    const bool is_flag = !are_flags_over && argument.size() > 1 && argument[0] == '-' && !is_number;
    if (std::exchange(is_value_due, false) || (!is_flag && command != &root)) {
      result.push_back('\0' + argument);
    } else if (argument == "--") {
      are_flags_over = true;
    } else if (is_flag && option == nullptr) {
      throw Error(concat("unknown flag ", argument, "; see `espcks ",
                         command == &root ? "" : command->get_name() + " ",
                         "--help`, or put -- before a name that starts with a dash"));
    } else if (is_flag && option->get_items_expected_max() > 0) {
      result.push_back(flag);
      is_value_due = flag == argument;
      if (!is_value_due) result.push_back('\0' + argument.substr(flag.size() + 1));
    } else {
      result.push_back(argument);
      for (const CLI::App* app : root.get_subcommands({}))
        command = app->get_name() == argument ? app : command;
    }
  }
  return {result.rbegin(), result.rend()};
}

using TakeValue = std::function<void(const std::string&)>;

/// `take` may refuse the value with a CLI::ValidationError.
inline CLI::Option* value(CLI::App& app, const char* flag, const std::string& type,
                          const char* help, const TakeValue& take) {
  return app.add_option(flag)->description(help)->type_name(type)->each(
      [take](const std::string& typed) { take(unshielded(typed)); });
}

inline CLI::Option* text(CLI::App& app, const char* flag, const char* type, std::string& target,
                         const char* help) {
  return value(app, flag, type, help, [&target](const std::string& typed) { target = typed; });
}

/// Operands, or a flag that may be repeated.
inline CLI::Option* texts(CLI::App& app, const char* flag, const char* type,
                          std::vector<std::string>& target, const char* help) {
  CLI::Option* option = value(app, flag, type, help,
                              [&target](const std::string& typed) { target.push_back(typed); });
  option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  return option->get_positional() ? option->expected(1, -1)->allow_extra_args() : option;
}

inline CLI::Option* command_line(CLI::App& app, const char* flag, std::string& target,
                                 const char* help) {
  return value(app, flag, "CMD", help, [&target](const std::string& line) {
    if (trimmed(line).empty()) throw CLI::ValidationError("the command is empty");
    target = line;
  });
}

/// A flag that may be repeated. Its values are kept sorted, once each.
inline CLI::Option* percentages(CLI::App& app, const char* flag, std::vector<double>& target,
                                const char* help) {
  const auto take = [&target](const std::string& typed) {
    double percent = -1;
    const char* end = typed.data() + typed.size() - (typed.ends_with('%') ? 1 : 0);
    if (std::from_chars(typed.data(), end, percent, std::chars_format::fixed).ptr != end ||
        !(percent >= 0 && percent <= 100)) {
      throw CLI::ValidationError(typed + " is not a percentage from 0 to 100");
    }
    const auto place = std::ranges::lower_bound(target, percent);
    if (place == target.end() || *place != percent) target.insert(place, percent);
  };
  return value(app, flag, "PERCENT", help, take)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

template <class Value>
CLI::Option* choice(CLI::App& app, const char* flag, Value& target,
                    const std::map<std::string, Value>& names, const char* help) {
  std::string allowed;
  for (const auto& name : names) allowed += concat(allowed.empty() ? "" : ",", name.first);
  return value(app, flag, concat("{", allowed, "}"), help, [=, &target](const std::string& typed) {
    if (!names.contains(typed))
      throw CLI::ValidationError(concat(typed, " is not one of ", allowed));
    target = names.at(typed);
  });
}

template <class Number>
CLI::Option* number(CLI::App& app, const char* flag, auto& target, Number least, Number most,
                    const char* help) {
  return value(app, flag, "N", help, [=, &target](const std::string& typed) {
    const bool is_hex = typed.starts_with("0x");
    const char* begin = typed.data() + (is_hex ? 2 : typed.starts_with('+') ? 1 : 0);
    Number parsed = 0;
    const auto [end, error] =
        std::from_chars(begin, typed.data() + typed.size(), parsed, is_hex ? 16 : 10);
    if (error != std::errc() || *end != '\0' || parsed < least || parsed > most) {
      throw CLI::ValidationError(
          concat(typed, " is not a whole number from ", least, " to ", most));
    }
    target = parsed;
  });
}

}  // namespace espcks::cli
