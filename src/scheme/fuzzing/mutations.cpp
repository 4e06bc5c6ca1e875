#include "scheme/fuzzing/mutations.hpp"

#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

using crypto::Random;

class FieldChanger {
 public:
  explicit FieldChanger(Random& random) : random_(random) {}

  /// Setting a high bit exposes a reader that keeps only the low ones.
  template <std::unsigned_integral Number>
  void change(Number& number) {
    const std::uint64_t old = number;
    const std::uint64_t bit = std::uint64_t{1} << random_.pick(std::array{8U, 16U, 20U, 24U, 31U});
    number = static_cast<Number>(random_.pick(
        std::array<std::uint64_t, 6>{old + 1, old - 1, old ^ bit, old ^ bit, 0, ~0ULL}));
  }
  static void change(bool& flag) { flag = !flag; }
  template <wire::Choice Choice>
  void change(Choice& choice) {
    choice = static_cast<Choice>(random_.below(static_cast<std::uint64_t>(Choice::last) + 1));
  }
  static void change(std::string& text) { text += "\x1b"; }

  /// Changing one bit exposes a comparison of only a part of the value.
  template <std::size_t N, class Role>
  void change(Fixed<N, Role>& value) {
    const std::size_t any = random_.below(N);
    const std::size_t at = random_.pick(std::array{std::size_t{0}, N - 1, any});
    value[at] ^= static_cast<std::uint8_t>(1U << random_.below(8));
  }

  template <class Item>
  void change(std::vector<Item>& list) {
    if (list.empty()) return list.resize(1);
    const std::size_t at = random_.below(list.size());
    const Item item = list[at];
    switch (random_.below(10)) {
      case 1: return list.pop_back();
      case 2: return list.push_back(item);
      case 3: return std::swap(list[at], list.back());
      case 4: list.back() = item; return;
      case 5: return list.clear();
      default: change(list[at]);
    }
  }

  template <wire::Record Record>
  void change(Record& record) {
    constexpr std::size_t kCount = std::tuple_size_v<decltype(Record::fields(record))>;
    if constexpr (kCount > 0) {
      const std::size_t chosen = random_.below(kCount);
      std::size_t index = 0;
      const auto change_if_chosen = [&](auto& field) {
        if (index++ == chosen) change(field);
      };
      std::apply([&](auto&... field) { (change_if_chosen(field), ...); }, Record::fields(record));
    }
  }

 private:
  Random& random_;
};

}  // namespace

std::optional<wire::Message> decoded_if_valid(ByteView frame) try {
  return wire::decode(frame);
} catch (const Error&) {
  return std::nullopt;
}

void change_bytes(Bytes& frame, Random& random) {
  if (frame.empty()) return;
  // Half of the changes fall on the first bytes, where the counts and numbers are.
  const std::size_t reach = random.below(2) == 0 ? 24 : frame.size();
  const std::size_t at = random.below(std::min(reach, frame.size()));
  const auto write = [&](std::size_t offset, ByteView bytes) {
    frame.resize(std::max(frame.size(), offset + bytes.size()));
    std::ranges::copy(bytes, frame.data() + offset);
  };
  const std::uint32_t limit = wire::kMaxTriples;
  switch (random.below(8)) {
    case 0: return frame.resize(at);
    case 1: return frame.resize(frame.size() + 1 + random.below(4));
    case 2: {
      const std::uint32_t number = random.pick(std::array{0U, 1U, 2U, limit, limit + 1, ~0U});
      return write(2 + 4 * random.below(5), big_endian(number));
    }
    case 3:  // Scalars and points end their frames.
      return write(frame.size() - std::min<std::size_t>(frame.size(), 32),
                   Bytes(32, random.pick(Bytes{0, 0x10, 0x7e, 0xfe})));
    case 4: frame[at] += random.pick(Bytes{1, 0xff}); return;
    default: frame[at] ^= static_cast<std::uint8_t>(1U << random.below(8));
  }
}

void change_field(Bytes& frame, Random& random) {
  auto message = decoded_if_valid(frame);
  if (!message) return;
  wire::Writer writer;
  writer.raw(ByteView(frame).first(2));
  const auto change = [&](auto& fields) {
    FieldChanger(random).change(fields);
    writer.put(fields);
  };
  std::visit(change, *message);
  frame = writer.finish();
}

void mutate(Frames& frames, const Frames& others, Random& random) {
  const auto any_place = [&] {
    return frames.begin() + static_cast<std::ptrdiff_t>(random.below(frames.size()));
  };
  const auto place = any_place();
  switch (random.below(10)) {
    case 0:
      if (frames.size() > 1) frames.erase(place);
      return;
    case 1: return std::iter_swap(place, any_place());
    case 2: frames.insert(place + 1, random.pick(frames)); return;
    case 3:
    case 4: {
      const Bytes other = random.pick(others);
      frames.insert(place + static_cast<std::ptrdiff_t>(random.below(2)), other);
      return;
    }
    case 5:
    case 6: return change_bytes(*place, random);
    default: change_field(*place, random);
  }
}

}  // namespace espcks::audit
