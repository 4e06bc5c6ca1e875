#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "support/files.hpp"

struct sqlite3;
struct sqlite3_blob;
struct sqlite3_stmt;

/// A thin owner of SQLite's handles. Values reach SQL only as bound parameters.
namespace espcks::store {

class Sqlite {
 public:
  /// Opens a file that `create` made with the same `kind`, and checks its format version.
  Sqlite(Path path, std::int32_t kind);
  static void create(const Path& path, std::int32_t kind, const char* schema);

  /// Writes a new file with the content that this one has at one moment.
  void copy_to(const Path& path) const;

  /// Whether its path now names another file, or none.
  [[nodiscard]] bool has_moved() const;

  void execute(const char* sql) const;
  /// Ends the open transaction, if there is one, without storing it.
  void roll_back() const noexcept;

  /// Throws unless `status` means success, with the file's name and the cause.
  void check(int status) const;
  [[noreturn]] void throw_corrupt(std::string_view detail) const;

  /// SQLite does not notice a changed byte, and a changed cell would hide a match in silence. So
  /// records end in a checksum, seeded with their `place` so that they cannot be moved either.
  static constexpr std::size_t kChecksumBytes = 8;
  static void append_checked(Bytes& record, ByteView content, std::uint64_t place);
  static Bytes checked(ByteView content, std::uint64_t place);
  [[nodiscard]] ByteView verified(ByteView record, std::uint64_t place) const;

  [[nodiscard]] sqlite3* handle() const { return handle_.get(); }

 private:
  explicit Sqlite(Path path);

  Path path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
 public:
  Statement(const Sqlite& db, const char* sql);

  /// Runs the statement, and calls `on_row` on each row until it returns false.
  template <class... Arguments>
  void each(const std::function<bool(const Statement&)>& on_row, const Arguments&... arguments) {
    [[maybe_unused]] int index = 0;  // as it is with no arguments
    (bind(++index, arguments), ...);
    step_through(on_row);
  }
  template <class... Arguments>
  void run(const Arguments&... arguments) {
    each({}, arguments...);
  }
  /// The first column of the first row.
  template <class... Arguments>
  std::optional<Bytes> first(const Arguments&... arguments) {
    std::optional<Bytes> value;
    const auto keep = [&value](const Statement& row) {
      const ByteView column = row.bytes(0);
      value.emplace(column.begin(), column.end());
      return false;
    };
    each(keep, arguments...);
    return value;
  }

  [[nodiscard]] ByteView bytes(int column) const;
  [[nodiscard]] std::uint64_t integer(int column) const;

 private:
  void bind(int index, std::uint64_t value);
  void bind(int index, ByteView value);
  void step_through(const std::function<bool(const Statement&)>& on_row);

  const Sqlite& db_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

/// Reads part of a large value without loading the rest.
class BlobReader {
 public:
  BlobReader(const Sqlite& db, const char* table, const char* column);

  void read(std::uint64_t row, std::size_t offset, std::span<std::uint8_t> into);
  /// Must be called before the transaction ends.
  void close() noexcept { handle_.reset(); }

 private:
  const Sqlite& db_;
  const char* table_;
  const char* column_;
  std::uint64_t row_ = 0;
  std::unique_ptr<sqlite3_blob, int (*)(sqlite3_blob*)> handle_;
};

}  // namespace espcks::store
