// The library's own parser keeps only the last of two equal keys, and rounds numbers. Either could
// make two leakages equal that are not, and `refute` would then blame a function that is right.
#include "tools/driver/leakage_value.hpp"

#include <nlohmann/json.hpp>

#include <charconv>
#include <cmath>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

/// One spelling for each number: "-1.50e3" gives "-15e2", and any zero gives "0".
std::string exact_decimal(std::string_view written) {
  const std::size_t mantissa_end = std::min(written.find_first_of("eE"), written.size());
  std::string_view power = written.substr(std::min(mantissa_end + 1, written.size()));
  if (power.starts_with('+')) power.remove_prefix(1);
  std::int32_t written_exponent = 0;
  const char* end = power.data() + power.size();
  if (!power.empty() && std::from_chars(power.data(), end, written_exponent).ec != std::errc())
    throw Error("a number's exponent is too large");

  const std::string_view mantissa = written.substr(0, mantissa_end);
  const std::size_t point = mantissa.find('.');
  const std::size_t decimals = point == std::string_view::npos ? 0 : mantissa.size() - point - 1;
  const std::string digits = replaced(mantissa, ".", "");
  const std::size_t first = digits.find_first_of("123456789");
  if (first == std::string::npos) return "0";
  const std::size_t last = digits.find_last_not_of('0');
  const std::int64_t exponent = written_exponent - static_cast<std::int64_t>(decimals) +
                                static_cast<std::int64_t>(digits.size() - 1 - last);
  return concat(written.starts_with('-') ? "-" : "", digits.substr(first, last + 1 - first), "e",
                exponent);
}

Json exact_number(double rounded, const std::string& written) {
  constexpr double kLargestExact = 9007199254740992.0;  // 2^53
  if (std::abs(rounded) > kLargestExact)
    throw Error("a number is too large to compare exactly; write it as a string");
  const std::string exact = exact_decimal(written);
  // Its digits are kept as a string, behind a zero byte that sets it apart from a real one.
  if (exact != exact_decimal(Json(rounded).dump())) return '\0' + exact;
  // 1.0 and 1 are one value.
  return rounded == std::trunc(rounded) ? Json(static_cast<std::int64_t>(rounded)) : Json(rounded);
}

/// Builds a value from the parser's events. The library then sorts each object's keys.
class ExactBuilder final : public nlohmann::json_sax<Json> {
 public:
  explicit ExactBuilder(Json& root) : root_(root) {}

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& written) override {
    return add(exact_number(value, written));
  }
  bool string(string_t& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) override { return open(Json::array()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (open_.back()->contains(name))
      throw Error(concat("an object has the key \"", name.substr(0, 40),
                         "\" twice; write its values as a list"));
    key_ = std::move(name);
    return true;
  }

  bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    return false;
  }

 private:
  Json& next_place() {
    if (open_.empty()) return root_;
    return open_.back()->is_array() ? open_.back()->emplace_back() : (*open_.back())[key_];
  }

  bool add(Json value) {
    next_place() = std::move(value);
    return true;
  }

  bool open(Json empty) {
    constexpr std::size_t kDeepest = 100;
    if (open_.size() > kDeepest)
      throw Error(concat("\"leakage\" is nested more than ", kDeepest, " deep"));
    open_.push_back(&(next_place() = std::move(empty)));
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  Json& root_;
  std::vector<Json*> open_;  // the lists and objects that have not ended, from the outermost
  std::string key_;
};

}  // namespace

std::string canonical_leakage(std::string_view line) {
  Json object;
  ExactBuilder builder(object);
  if (!Json::sax_parse(line, &builder) || !object.contains("leakage"))
    throw Error("\"leakage\" is missing");
  return object["leakage"].dump();
}

}  // namespace espcks::audit
