// The kinds of value that a flag can take.
#include "cli/flags.hpp"

#include <algorithm>
#include <charconv>

namespace espcks::cli {

Flag Flags::text(const char* name, const char* type, std::string& target, const char* help) {
  return value(name, type, help, [&target](const std::string& typed) { target = typed; });
}

Flag Flags::texts(const char* name, const char* type, std::vector<std::string>& target,
                  const char* help) {
  const auto take = [&target](const std::string& typed) { target.push_back(typed); };
  return value(name, type, help, take).repeatable();
}

Flag Flags::shell_command(const char* name, std::string& target, const char* help) {
  return value(name, "CMD", help, [&target](const std::string& line) {
    if (trimmed(line).empty()) throw Error("the command is empty");
    target = line;
  });
}

Flag Flags::percentages(const char* name, std::vector<double>& target, const char* help) {
  const auto take = [&target](const std::string& typed) {
    double percent = -1;
    const char* end = typed.data() + typed.size() - (typed.ends_with('%') ? 1 : 0);
    const bool is_number =
        std::from_chars(typed.data(), end, percent, std::chars_format::fixed).ptr == end;
    if (!is_number || !(percent >= 0 && percent <= 100)) {
      throw Error(typed + " is not a percentage from 0 to 100");
    }
    const auto place = std::ranges::lower_bound(target, percent);
    if (place == target.end() || *place != percent) target.insert(place, percent);
  };
  return value(name, "PERCENT", help, take).repeatable();
}

std::uint64_t Flags::parse_number(const std::string& typed, std::uint64_t least,
                                  std::uint64_t most) {
  std::string_view digits = typed;
  const bool is_hex = digits.starts_with("0x");
  if (is_hex) {
    digits.remove_prefix(2);
  } else if (digits.starts_with('+')) {
    digits.remove_prefix(1);
  }
  std::uint64_t number = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, number, is_hex ? 16 : 10);
  if (error != std::errc() || stop != end || number < least || number > most) {
    throw Error(concat(typed, " is not a whole number from ", least, " to ", most));
  }
  return number;
}

}  // namespace espcks::cli
