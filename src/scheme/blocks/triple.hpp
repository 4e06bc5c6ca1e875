#pragma once

#include <algorithm>

#include "scheme/blocks/messages.hpp"

namespace espcks::scheme {

enum class Op : std::uint8_t { del = 0, add = 1 };

struct Triple {
  Op op = Op::add;
  Id id{};
  std::string w;

  [[nodiscard]] Value id_op() const {
    Value value{};
    std::ranges::copy(id, value.begin());
    value.back() = static_cast<std::uint8_t>(op);
    return value;
  }
};

}  // namespace espcks::scheme
