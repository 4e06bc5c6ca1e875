#pragma once

#include <optional>
#include <unordered_map>

#include "scheme/store/store.hpp"
#include "support/spool.hpp"

namespace espcks::store {

/// Entries by address, with only a hash of each address in memory.
class EntryTable {
 public:
  explicit EntryTable(std::shared_ptr<Spool> spool) : records_(std::move(spool)) {}

  /// A record hides an earlier one with its address.
  void append(const std::vector<EntryRecord>& records) {
    std::size_t place = records_.size();
    records_.append(records);
    for (const EntryRecord& record : records) {
      const auto hidden = locate(record.entry.addr);
      if (hidden) places_.erase(hidden->first);
      places_.emplace(hash_of(record.entry.addr), place++);
    }
  }

  [[nodiscard]] std::optional<EntryRecord> find(const scheme::Address& addr) const {
    const auto found = locate(addr);
    return found ? std::optional(found->second) : std::nullopt;
  }

  [[nodiscard]] const SpooledList<EntryRecord>& records() const { return records_; }

 private:
  using Places = std::unordered_multimap<std::size_t, std::size_t>;

  [[nodiscard]] std::optional<std::pair<Places::const_iterator, EntryRecord>> locate(
      const scheme::Address& addr) const {
    for (auto [at, end] = places_.equal_range(hash_of(addr)); at != end; ++at) {
      const EntryRecord record = records_[at->second];
      if (record.entry.addr == addr) return std::pair(at, record);
    }
    return std::nullopt;
  }

  // Of all its bytes, since the addresses of a client under audit need not be uniform.
  static std::size_t hash_of(const scheme::Address& addr) {
    return std::hash<std::string_view>()(text_of(addr));
  }

  SpooledList<EntryRecord> records_;
  Places places_;
};

}  // namespace espcks::store
