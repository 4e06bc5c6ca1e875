#pragma once

#include <algorithm>
#include <cstring>
#include <memory>
#include <stdexcept>

#include "support/files.hpp"

namespace espcks {

/// Not an `Error`, which a server would answer with a refusal and an audit take for a finding.
class SpoolFailure : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// Room for lists that may outgrow memory. What passes `memory` bytes goes to a nameless file in
/// $TMPDIR, or in /var/tmp, since /tmp is often memory too. If no file can be made there, all
/// stays in memory.
class Spool {
 public:
  struct Part {
    Bytes kept;
    std::size_t offset = 0;  // in the file, if nothing is kept
  };

  explicit Spool(std::size_t memory = 32U << 20U) : memory_left_(memory) {}

  Part put(ByteView bytes);
  void read(const Part& part, std::size_t from, std::span<std::uint8_t> into) const;
  [[nodiscard]] bool has_file() const { return file_size_ > 0; }

 private:
  std::size_t memory_left_;
  Descriptor file_;
  std::size_t file_size_ = 0;
};

/// A list of plain values that only grows. Lists may share a spool.
template <class Item>
class SpooledList {
 public:
  explicit SpooledList(std::shared_ptr<Spool> spool = std::make_shared<Spool>())
      : spool_(std::move(spool)) {}

  [[nodiscard]] std::size_t size() const { return bounds_.back(); }
  [[nodiscard]] bool empty() const { return size() == 0; }

  void append(const std::vector<Item>& items) {
    if (items.empty()) return;
    parts_.push_back(spool_->put(
        {reinterpret_cast<const std::uint8_t*>(items.data()), items.size() * sizeof(Item)}));
    bounds_.push_back(size() + items.size());
  }

  Item operator[](std::size_t index) const {
    Item item{};
    read(index, {&item, 1});
    return item;
  }

  [[nodiscard]] std::vector<Item> slice(std::size_t begin, std::size_t end) const {
    std::vector<Item> items(end - begin);
    read(begin, items);
    return items;
  }

  /// The items at `indices`. Those that lie close together in the file share one read.
  [[nodiscard]] std::vector<Item> gather(const std::vector<std::size_t>& indices) const {
    constexpr std::size_t kWidestGap = 4096 / sizeof(Item);  // a wider one costs more than a read
    constexpr std::size_t kLongestRead = (256U << 10U) / sizeof(Item);
    std::vector<Item> items(indices.size());
    if (!spool_->has_file()) {
      std::ranges::transform(indices, items.begin(), [&](std::size_t at) { return (*this)[at]; });
      return items;
    }
    std::vector<std::pair<std::size_t, Item*>> wanted(indices.size());
    for (std::size_t i = 0; i < indices.size(); ++i) wanted[i] = {indices[i], &items[i]};
    std::ranges::sort(wanted, [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Item> stretch;
    for (std::size_t begin = 0, end = 0; begin < wanted.size();) {
      const std::size_t first = wanted[begin].first;
      std::size_t last = first;
      while (end < wanted.size() && wanted[end].first - last <= kWidestGap &&
             wanted[end].first - first < kLongestRead) {
        last = wanted[end++].first;
      }
      stretch.resize(std::max(stretch.size(), last - first + 1));
      read(first, std::span(stretch).first(last - first + 1));
      for (; begin < end; ++begin) *wanted[begin].second = stretch[wanted[begin].first - first];
    }
    return items;
  }

  /// Calls `visit(begin, items)` for one stretch after another.
  void for_each_slice(const auto& visit) const {
    constexpr std::size_t kItems = 1U << 14U;
    for (std::size_t begin = 0; begin < size(); begin += kItems) {
      visit(begin, slice(begin, std::min(size(), begin + kItems)));
    }
  }

  [[nodiscard]] bool starts_with(const SpooledList& start) const {
    bool is_equal = start.size() <= size();
    start.for_each_slice([&](std::size_t begin, const std::vector<Item>& items) {
      is_equal = is_equal && std::memcmp(items.data(), slice(begin, begin + items.size()).data(),
                                         items.size() * sizeof(Item)) == 0;
    });
    return is_equal;
  }

 private:
  void read(std::size_t begin, std::span<Item> into) const {
    auto part =
        static_cast<std::size_t>(std::ranges::upper_bound(bounds_, begin) - bounds_.begin());
    for (; !into.empty(); ++part) {
      const std::size_t count = std::min(into.size(), bounds_.at(part) - begin);
      spool_->read(parts_[part - 1], (begin - bounds_[part - 1]) * sizeof(Item),
                   {reinterpret_cast<std::uint8_t*>(into.data()), count * sizeof(Item)});
      into = into.subspan(count);
      begin += count;
    }
  }

  std::shared_ptr<Spool> spool_;
  std::vector<Spool::Part> parts_;
  std::vector<std::size_t> bounds_{0};  // part i has the items from bounds_[i] to bounds_[i + 1]
};

}  // namespace espcks
