#include "vault/store/sqlite_arrays.hpp"

#include "scheme/wire/codec.hpp"

namespace espcks::store {
namespace {

// A group is the unit of checking: small enough to verify at each read of a 16-byte cell.
constexpr std::size_t kGroupBytes = 256;
constexpr std::size_t kStoredGroupBytes = kGroupBytes + Sqlite::kChecksumBytes;
// A block fills one 16 KiB page without overflowing it.
constexpr std::size_t kGroupsPerBlock = 61;
constexpr std::size_t kBlockBytes = kGroupBytes * kGroupsPerBlock;

std::uint64_t block_id(std::uint64_t array, std::size_t block) { return array << 24U | block; }

std::uint64_t group_place(std::uint64_t array, std::size_t group) { return array << 32U | group; }

}  // namespace

SqliteArrays::SqliteArrays(const Sqlite& db)
    : db_(db),
      select_size_(db, "SELECT size FROM arrays WHERE id = ?"),
      insert_block_(db, "INSERT INTO blocks VALUES (?, ?)"),
      blocks_(db, "blocks", "groups") {}

std::size_t SqliteArrays::size(std::uint64_t array) {
  if (const auto known = sizes_.find(array); known != sizes_.end()) return known->second;
  const Bytes record = select_size_.first(array).value_or(Bytes{});
  return sizes_[array] = wire::from_bytes<std::uint64_t>(db_.verified(record, array));
}

void SqliteArrays::read(std::uint64_t array, std::size_t index, std::span<std::uint8_t> item) {
  const std::size_t offset = index * item.size();
  if (offset >= size(array)) throw Error("a position lies outside the filter");
  const std::size_t group = offset / kGroupBytes;
  std::array<std::uint8_t, kStoredGroupBytes> record{};
  blocks_.read(block_id(array, group / kGroupsPerBlock),
               group % kGroupsPerBlock * kStoredGroupBytes, record);
  const ByteView content = db_.verified(record, group_place(array, group));
  std::ranges::copy(content.subspan(offset % kGroupBytes, item.size()), item.begin());
}

void SqliteArrays::clear(std::uint64_t array) {
  Statement(db_, "DELETE FROM blocks WHERE id >= ? AND id < ?")
      .run(block_id(array, 0), block_id(array + 1, 0));
  drafts_[array] = {};
}

void SqliteArrays::append(std::uint64_t array, ByteView bytes) {
  Draft& draft = drafts_.at(array);
  while (!bytes.empty()) {
    const ByteView part = bytes.first(std::min(bytes.size(), kBlockBytes - draft.tail.size()));
    draft.tail.insert(draft.tail.end(), part.begin(), part.end());
    bytes = bytes.subspan(part.size());
    if (draft.tail.size() == kBlockBytes) write_block(array, draft);
  }
}

void SqliteArrays::write_block(std::uint64_t array, Draft& draft) {
  const std::size_t size = draft.tail.size();
  draft.tail.resize((size + kGroupBytes - 1) / kGroupBytes * kGroupBytes);
  Bytes block;
  block.reserve(kGroupsPerBlock * kStoredGroupBytes);
  for (std::size_t offset = 0; offset < size; offset += kGroupBytes) {
    Sqlite::append_checked(block, ByteView(draft.tail).subspan(offset, kGroupBytes),
                           group_place(array, (draft.written + offset) / kGroupBytes));
  }
  insert_block_.run(block_id(array, draft.written / kBlockBytes), block);
  draft.written += size;
  draft.tail.clear();
}

void SqliteArrays::flush() {
  for (auto& [array, draft] : drafts_) {
    if (!draft.tail.empty()) write_block(array, draft);
    Statement(db_, "REPLACE INTO arrays VALUES (?, ?)")
        .run(array, Sqlite::checked(big_endian<std::uint64_t>(draft.written), array));
  }
}

void SqliteArrays::end_transaction() noexcept {
  blocks_.close();
  sizes_.clear();
  drafts_.clear();
}

}  // namespace espcks::store
