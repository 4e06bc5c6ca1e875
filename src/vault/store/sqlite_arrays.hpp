#pragma once

#include <map>

#include "vault/store/sqlite.hpp"

namespace espcks::store {

/// Long byte arrays in SQLite that are written in order and read at random: C and the filters.
class SqliteArrays {
 public:
  static constexpr const char* kSchema =
      "CREATE TABLE arrays (id INTEGER PRIMARY KEY, size BLOB);"
      "CREATE TABLE blocks (id INTEGER PRIMARY KEY, groups BLOB);";

  explicit SqliteArrays(const Sqlite& db);

  std::size_t size(std::uint64_t array);
  /// Reads item `index` of an array of items as long as `item`, a length that divides 256.
  void read(std::uint64_t array, std::size_t index, std::span<std::uint8_t> item);

  void clear(std::uint64_t array);
  void append(std::uint64_t array, ByteView bytes);
  /// Writes what `append` holds back. Call it before the commit.
  void flush();

  void end_transaction() noexcept;

 private:
  struct Draft {
    std::size_t written = 0;
    Bytes tail;
  };

  void write_block(std::uint64_t array, Draft& draft);

  const Sqlite& db_;
  Statement select_size_;
  Statement insert_block_;
  BlobReader blocks_;
  std::map<std::uint64_t, std::size_t> sizes_;
  std::map<std::uint64_t, Draft> drafts_;
};

}  // namespace espcks::store
