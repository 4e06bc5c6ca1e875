#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "espcks/error.hpp"
#include "support/text.hpp"

// CLI11 is slow to compile, so only command_line.cpp includes it.
namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace espcks::cli {

/// A flag or an operand that has been defined, and how it goes with others.
class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}

  Flag needs(Flag other);
  Flag excludes(const std::vector<Flag>& others);
  Flag required();
  /// It may be given more than once. An operand then takes all the words that are left.
  Flag repeatable();
  /// If it is typed, its name is put in `names`.
  Flag noted_in(std::set<std::string>& names);

 private:
  CLI::Option* option_;
};

/// Defines the flags of one command. A name without a dash is an operand. Each flag fills in its
/// `target` when the command line is parsed.
class Flags {
 public:
  explicit Flags(CLI::App* command) : command_(command) {}

  Flag toggle(const char* name, bool& target, const char* help);
  /// `take` gets the value just as it was typed, and may refuse it with an `Error`. No value may be
  /// empty, since that is what a shell variable gives when it is not set.
  Flag value(const char* name, const std::string& type, const char* help,
             const std::function<void(const std::string&)>& take);
  /// The help does not list the flags that are defined from now on.
  void hide_the_rest();
  /// The command takes any arguments, and ignores them.
  void accept_anything();

  Flag text(const char* name, const char* type, std::string& target, const char* help);
  Flag texts(const char* name, const char* type, std::vector<std::string>& target,
             const char* help);
  Flag shell_command(const char* name, std::string& target, const char* help);
  /// The values are kept sorted, once each.
  Flag percentages(const char* name, std::vector<double>& target, const char* help);

  template <class Value>
  Flag choice(const char* name, Value& target, const std::map<std::string, Value>& values,
              const char* help) {
    return one_of(name, values, help, [&target](const Value& chosen) { target = chosen; });
  }

  /// A choice that may be repeated.
  template <class Value>
  Flag choices(const char* name, std::set<Value>& target,
               const std::map<std::string, Value>& values, const char* help) {
    return one_of(name, values, help, [&target](const Value& chosen) { target.insert(chosen); })
        .repeatable();
  }

  /// `target` is a `Number`, or an optional one.
  template <class Number>
  Flag number(const char* name, auto& target, Number least, Number most, const char* help) {
    return value(name, "N", help, [=, &target](const std::string& typed) {
      target = static_cast<Number>(parse_number(typed, least, most));
    });
  }

 private:
  template <class Value>
  Flag one_of(const char* name, const std::map<std::string, Value>& values, const char* help,
              const auto& take) {
    std::string allowed;
    for (const auto& known : values) allowed += concat(allowed.empty() ? "" : ",", known.first);
    return value(name, concat("{", allowed, "}"), help, [=](const std::string& typed) {
      if (!values.contains(typed)) throw Error(concat(typed, " is not one of ", allowed));
      take(values.at(typed));
    });
  }

  static std::uint64_t parse_number(const std::string& typed, std::uint64_t least,
                                    std::uint64_t most);

  CLI::App* command_;
};

}  // namespace espcks::cli
