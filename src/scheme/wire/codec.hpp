#pragma once

#include <algorithm>
#include <concepts>
#include <tuple>
#include <type_traits>

#include "espcks/error.hpp"
#include "scheme/crypto/group.hpp"
#include "scheme/crypto/secret.hpp"

/// One encoding for each value, derived from a struct's `fields`. See spec/wire.md.
namespace espcks::wire {

template <class T>
concept Record = requires(T value) { T::fields(value); };

/// Enumerators run from 0 to `last`.
template <class T>
concept Choice = std::is_enum_v<T> && requires { T::last; };

/// Values whose every bit pattern is valid, so that a list of them is copied in one piece.
template <class T>
inline constexpr bool kIsPlain = std::is_same_v<T, std::uint8_t>;
template <std::size_t N, class Role>
inline constexpr bool kIsPlain<Fixed<N, Role>> = !std::is_same_v<Fixed<N, Role>, crypto::Scalar> &&
                                                 !std::is_same_v<Fixed<N, Role>, crypto::Point>;

class Writer {
 public:
  template <std::unsigned_integral T>
  void put(T value) {
    raw(big_endian(value));
  }
  void put(bool value) { put(static_cast<std::uint8_t>(value)); }
  void put(Choice auto value) { put(static_cast<std::uint8_t>(value)); }

  template <std::size_t N, class Role>
  void put(const Fixed<N, Role>& value) {
    raw(value);
  }
  template <class Role>
  void put(const crypto::Secret<Role>& key) {
    raw(key.expose());
  }
  void put(const std::string& text) {
    put(static_cast<std::uint32_t>(text.size()));
    raw(bytes_of(text));
  }
  template <class T>
  void put(const std::vector<T>& list) {
    put(static_cast<std::uint32_t>(list.size()));
    if constexpr (kIsPlain<T>) {
      raw({reinterpret_cast<const std::uint8_t*>(list.data()), list.size() * sizeof(T)});
    } else {
      for (const T& item : list) put(item);
    }
  }
  template <Record T>
  void put(const T& record) {
    std::apply([&](const auto&... field) { (put(field), ...); }, T::fields(record));
  }

  void raw(ByteView bytes) {
    // Integers are most of the calls, and vector::insert costs several times their copy.
    const std::size_t end = used_ + bytes.size();
    if (end > bytes_.size()) grow(end);
    std::copy(bytes.begin(), bytes.end(), bytes_.data() + used_);
    used_ = end;
  }

  Bytes finish() {
    bytes_.resize(std::exchange(used_, 0));
    return std::move(bytes_);
  }

 private:
  [[gnu::noinline]] void grow(std::size_t size) {
    bytes_.resize(std::max({size, 2 * bytes_.size(), std::size_t{256}}));
  }

  Bytes bytes_;
  std::size_t used_ = 0;
};

template <class T>
Bytes to_bytes(const T& value) {
  Writer writer;
  writer.put(value);
  return writer.finish();
}

class Reader {
 public:
  explicit Reader(ByteView bytes) : rest_(bytes) {}

  template <std::unsigned_integral T>
  void get(T& value) {
    value = from_big_endian<T>(take(sizeof value));
  }
  void get(bool& value) { value = take_at_most(1) == 1; }
  template <Choice T>
  void get(T& value) {
    value = static_cast<T>(take_at_most(static_cast<std::uint8_t>(T::last)));
  }

  template <std::size_t N, class Role>
  void get(Fixed<N, Role>& value) {
    value = leading<Fixed<N, Role>>(take(N));
    if constexpr (!kIsPlain<Fixed<N, Role>>) {
      if (!crypto::is_canonical(value)) throw Error("a point or scalar is not canonical");
    }
  }
  template <class Role>
  void get(crypto::Secret<Role>& key) {
    std::ranges::copy(take(key.expose().size()), key.expose().begin());
  }
  void get(std::string& text) { text = text_of(take(take_count(1))); }
  template <class T>
  void get(std::vector<T>& list) {
    static const std::size_t shortest_item = to_bytes(T{}).size();
    list.resize(take_count(shortest_item));
    if constexpr (kIsPlain<T>) {
      const ByteView items = take(list.size() * sizeof(T));
      std::copy(items.begin(), items.end(), reinterpret_cast<std::uint8_t*>(list.data()));
    } else {
      for (T& item : list) get(item);
    }
  }
  template <Record T>
  void get(T& record) {
    std::apply([&](auto&... field) { (get(field), ...); }, T::fields(record));
  }

  void finish() const {
    if (!rest_.empty()) throw Error("bytes follow the last field");
  }

 private:
  ByteView take(std::size_t size) {
    if (size > rest_.size()) throw Error("the data ends inside a field");
    const ByteView taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  std::uint8_t take_at_most(std::uint8_t largest) {
    const std::uint8_t value = take(1)[0];
    if (value > largest) throw Error("a field has a value that it does not allow");
    return value;
  }

  /// A length that the remaining bytes could honour, so that it is safe to allocate.
  std::size_t take_count(std::size_t shortest_item) {
    const auto count = from_big_endian<std::uint32_t>(take(4));
    if (count > rest_.size() / shortest_item) throw Error("a list is longer than its data");
    return count;
  }

  ByteView rest_;
};

template <class T>
T from_bytes(ByteView bytes) {
  T value{};
  Reader reader(bytes);
  reader.get(value);
  reader.finish();
  return value;
}

}  // namespace espcks::wire
