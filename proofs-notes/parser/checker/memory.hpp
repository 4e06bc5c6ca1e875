#pragma once

#include <span>

#include "value.hpp"

namespace checker {

/// Every variable and every allocation is an object of its own, and no object's place is used
/// twice. A pointer's high half numbers its object, and its low half is the offset plus 2^31.
class Memory {
 public:
  enum class Storage : std::uint8_t { global, stack, heap };
  /// None until it is written.
  using Byte = std::optional<Value>;

  std::uint64_t allocate(std::uint64_t size, Storage storage) {
    if (size >= kOrigin) throw Violation("an object is too large");
    objects_.push_back({std::vector<Byte>(size), storage});
    return (objects_.size() - 1) << 32U | kOrigin;
  }

  void release(std::uint64_t pointer, Storage storage) {
    Object& object = objects_[number_of(pointer)];
    if (!object.is_live || object.storage != storage || offset_of(pointer) != 0)
      throw Violation("memory is freed twice, or was never allocated");
    object = {.is_live = false};
  }

  /// A local variable is live only within its scope, and starts each time without a value.
  void set_live(std::uint64_t pointer, bool is_live) {
    Object& object = objects_[number_of(pointer)];
    object.is_live = is_live;
    std::ranges::fill(object.bytes, std::nullopt);
  }

  /// Pointer arithmetic must not reach another object by adding a large number.
  static std::uint64_t moved(std::uint64_t pointer, std::uint64_t distance) {
    if ((pointer + distance) >> 32U != pointer >> 32U && distance != 0)
      throw Violation("a pointer is moved out of bounds");
    return pointer + distance;
  }

  std::span<Byte> bytes_at(std::uint64_t pointer, std::uint64_t size) {
    Object& object = objects_[number_of(pointer)];
    if (!object.is_live) throw Violation("an access comes after a free, or outside its scope");
    const std::uint64_t offset = offset_of(pointer);
    if (size > object.bytes.size() || offset > object.bytes.size() - size)
      throw Violation("an access is out of bounds");
    return std::span(object.bytes).subspan(offset, size);
  }

  /// Numbers are little-endian.
  Value load(std::uint64_t pointer, unsigned width) {
    std::uint64_t known = 0;
    bool is_known = true;
    const std::span<Byte> bytes = bytes_at(pointer, (width + 7) / 8);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      const Byte& byte = bytes[i];
      if (!byte) throw Violation("uninitialised memory is read");
      known |= byte->known.getZExtValue() << (8 * i);
      is_known = is_known && !byte->formula;
    }
    if (is_known) return number(known, width);
    z3::expr_vector from_highest(context());
    for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte)
      from_highest.push_back(byte->value_or(Value{}).as_formula());
    return value_of(z3::concat(from_highest).extract(width - 1, 0));
  }

  void store(std::uint64_t pointer, const Value& value) {
    const unsigned size = (value.width() + 7) / 8;
    const Value whole = value.width() == 8 * size ? value : resized(value, 8 * size);
    const std::span<Byte> bytes = bytes_at(pointer, size);
    for (unsigned i = 0; i < size; ++i) {
      bytes[i].emplace(whole.formula ? value_of(whole.formula->extract(8 * i + 7, 8 * i))
                                     : Value{whole.known.extractBits(8, 8 * i)});
    }
  }

  /// Bytes without a value may be copied, as a struct's padding is.
  void copy(std::uint64_t to, std::uint64_t from, std::uint64_t size) {
    if (size == 0) return;
    const std::span<Byte> source = bytes_at(from, size);
    const std::vector<Byte> copied(source.begin(), source.end());
    std::ranges::copy(copied, bytes_at(to, size).begin());
  }

 private:
  static constexpr std::uint64_t kOrigin = 1U << 31U;

  struct Object {
    std::vector<Byte> bytes;
    Storage storage = Storage::global;
    bool is_live = true;
  };

  static std::uint64_t offset_of(std::uint64_t pointer) { return (pointer & UINT32_MAX) - kOrigin; }

  [[nodiscard]] std::size_t number_of(std::uint64_t pointer) const {
    const std::size_t number = pointer >> 32U;
    if (number == 0 || number >= objects_.size()) throw Violation("a null or wild pointer is used");
    return number;
  }

  std::vector<Object> objects_{1};  // no object has the number 0
};

}  // namespace checker
