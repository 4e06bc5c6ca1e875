#pragma once

#include <functional>

#include "scheme/blocks/messages.hpp"
#include "scheme/crypto/secret.hpp"

namespace espcks::scheme::ref {

/// Is told of each line that has run, with its outputs. They include the keys, so a watch is for
/// seeded runs alone. The default one sees nothing.
class Watch {
 public:
  using See = std::function<void(std::string_view line, std::vector<Bytes> outputs)>;

  Watch() = default;
  explicit Watch(See see) : see_(std::move(see)) {}

  /// `citation` is the line's name in brackets.
  void operator()(std::string_view citation, const auto&... outputs) const {
    if (see_) see_(citation.substr(1, citation.size() - 2), {flattened(outputs)...});
  }

 private:
  /// A number is big-endian, and a list is its items, end to end.
  template <class Value>
  static Bytes flattened(const Value& value) {
    Bytes bytes;
    const auto append = [&](ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); };
    if constexpr (sizeof value == 1) {
      bytes.push_back(static_cast<std::uint8_t>(value));
    } else if constexpr (std::is_integral_v<Value>) {
      append(big_endian(value));
    } else if constexpr (std::is_convertible_v<const Value&, ByteView>) {
      append(value);
    } else if constexpr (requires { value.expose(); }) {
      append(value.expose());
    } else if constexpr (requires { Value::fields(value); }) {
      std::apply([&](const auto&... part) { (append(flattened(part)), ...); },
                 Value::fields(value));
    } else {
      for (const auto& item : value) append(flattened(item));
    }
    return bytes;
  }

  See see_;
};

}  // namespace espcks::scheme::ref
