#include "tools/explain/decoded.hpp"

#include "leakage/parties/profiles.hpp"
#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "tools/report/field_names.hpp"

namespace espcks::audit {
namespace {

using Form = Decoded::Form;

std::string_view word_for(wire::Reason reason) {
  return std::array{"failed", "other vault", "forbidden", "stale owner"}.at(
      static_cast<std::size_t>(reason));
}

std::string_view word_for(wire::Part part) {
  return part == wire::Part::header ? "header" : "body";
}

std::string_view word_for(scheme::Profile profile) { return name_of(profile); }

template <class Value>
Decoded part_of(const Value& value, FieldName name) {
  const auto leaf = [&](Form form, std::string text) {
    return Decoded{name.field, name.line, form, std::move(text)};
  };
  if constexpr (std::is_same_v<Value, bool>) {
    return leaf(Form::truth, value ? "true" : "false");
  } else if constexpr (std::is_integral_v<Value>) {
    return leaf(Form::number, concat(value));
  } else if constexpr (std::is_enum_v<Value>) {
    return leaf(Form::text, std::string(word_for(value)));
  } else if constexpr (std::is_same_v<Value, std::string>) {
    return leaf(Form::text, value);
  } else if constexpr (std::is_convertible_v<const Value&, ByteView>) {
    return leaf(Form::bytes, to_hex(value));
  } else if constexpr (wire::Record<Value>) {
    Decoded record = leaf(Form::record, "");
    std::size_t index = 0;
    // A record within a record, such as the parameters, lends its fields.
    [[maybe_unused]] const auto add = [&](const auto& field) {
      Decoded part = part_of(field, kFields<Value>.at(index++));
      if (part.form != Form::record) return record.parts.push_back(std::move(part));
      record.parts.insert(record.parts.end(), part.parts.begin(), part.parts.end());
    };
    std::apply([&](const auto&... fields) { (add(fields), ...); }, Value::fields(value));
    return record;
  } else {
    Decoded list = leaf(Form::list, "");
    for (const auto& item : value) list.parts.push_back(part_of(item, name));
    return list;
  }
}

}  // namespace

Decoded decoded(ByteView frame) {
  return std::visit([](const auto& message) { return part_of(message, {}); }, wire::decode(frame));
}

std::string shortened(const std::string& hex, bool is_whole) {
  return is_whole || hex.size() <= 10 ? hex : hex.substr(0, 8) + "..";
}

std::string in_one_line(const Decoded& record, bool is_whole) {
  const auto of_field = [&](const Decoded& field) {
    if (field.form == Form::list) return concat(field.name, ": ", field.parts.size());
    return concat(field.name, " = ",
                  field.form == Form::bytes ? shortened(field.value, is_whole) : field.value);
  };
  return listed(record.parts, of_field, record.parts.size());
}

}  // namespace espcks::audit
