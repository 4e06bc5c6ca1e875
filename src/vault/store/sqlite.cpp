#include "vault/store/sqlite.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>
#include <xxhash.h>

#include <system_error>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "vault/store/durable.hpp"

namespace espcks::store {
namespace {

constexpr std::uint64_t kFormatVersion = 1;
constexpr int kLockWaitMilliseconds = 60'000;

std::uint64_t read_pragma(const Sqlite& db, const char* sql) {
  std::uint64_t value = 0;
  Statement(db, sql).each([&](const Statement& row) {
    value = row.integer(0);
    return false;
  });
  return value;
}

auto checksum(ByteView content, std::uint64_t place) {
  return big_endian<std::uint64_t>(XXH3_64bits_withSeed(content.data(), content.size(), place));
}

/// On read-only storage, SQLite cannot make the two files that it keeps beside a database.
std::string options_for(const Path& path) {
  const auto has = [&](const char* suffix) {
    return std::filesystem::exists(path.string() + suffix);
  };
  const auto is_writable = [](const Path& file) { return ::access(file.c_str(), W_OK) == 0; };
  if (!has("") || (is_writable(path) && is_writable(path.parent_path()))) return "";
  if (!has("-wal")) return "?immutable=1";
  return has("-shm") ? "?mode=ro" : "?mode=ro&vfs=unix-none";
}

}  // namespace

Sqlite::Sqlite(Path path) : path_(std::move(path)), handle_(nullptr, sqlite3_close_v2) {
  const Path absolute = std::filesystem::absolute(path_);
  const std::string options = options_for(absolute);
  const std::string uri = concat(
      "file://",
      replaced(replaced(replaced(absolute.string(), "%", "%25"), "?", "%3f"), "#", "%23"), options);
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(
      uri.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  check(status);
  check(sqlite3_busy_timeout(handle, kLockWaitMilliseconds));
  // This keeps the log's index in memory.
  if (options.ends_with("unix-none")) execute("PRAGMA locking_mode = EXCLUSIVE");
  execute("PRAGMA synchronous = FULL; PRAGMA trusted_schema = OFF");
  execute("PRAGMA journal_size_limit = 16777216; PRAGMA secure_delete = FAST");
}

Sqlite::Sqlite(Path path, std::int32_t kind) : Sqlite(std::move(path)) {
  const std::uint64_t version = read_pragma(*this, "PRAGMA user_version");
  if (version == 0 || std::cmp_not_equal(read_pragma(*this, "PRAGMA application_id"), kind)) {
    throw_corrupt("it is empty, or not this kind of file");
  }
  if (version != kFormatVersion) {
    throw Error(concat(path_.string(), " has format version ", version, ", newer than the ",
                       kFormatVersion, " that this program reads; upgrade espcks"));
  }
}

void Sqlite::create(const Path& path, std::int32_t kind, const char* schema) {
  open_file(path, O_WRONLY | O_CREAT | O_EXCL);
  sync_parent_of(path);
  const Sqlite db(path);
  db.execute("PRAGMA page_size = 16384; PRAGMA journal_mode = WAL");
  db.execute(concat("BEGIN; PRAGMA application_id = ", kind,
                    "; PRAGMA user_version = ", kFormatVersion, ";", schema, "; COMMIT")
                 .c_str());
}

void Sqlite::copy_to(const Path& path) const {
  open_file(path, O_WRONLY | O_CREAT | O_EXCL);
  const Sqlite copy(path);
  sqlite3_backup* backup = sqlite3_backup_init(copy.handle(), "main", handle(), "main");
  if (backup == nullptr) copy.check(sqlite3_errcode(copy.handle()));
  const int status = sqlite3_backup_step(backup, -1);
  copy.check(sqlite3_backup_finish(backup));
  if (status != SQLITE_DONE) check(status);
}

bool Sqlite::has_moved() const {
  int has_moved = 0;
  check(sqlite3_file_control(handle(), "main", SQLITE_FCNTL_HAS_MOVED, &has_moved));
  return has_moved != 0;
}

void Sqlite::execute(const char* sql) const {
  check(sqlite3_exec(handle(), sql, nullptr, nullptr, nullptr));
}

void Sqlite::roll_back() const noexcept {
  if (sqlite3_get_autocommit(handle()) == 0) {
    sqlite3_exec(handle(), "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

void Sqlite::check(int status) const {
  if (status == SQLITE_OK) return;
  const std::string file = path_.string();
  switch (status) {
    case SQLITE_FULL:
      throw Error(concat("cannot write ", file, ": the disk is full; free space and try again"));
    case SQLITE_READONLY: throw Error(concat("cannot write ", file, ": it is read-only"));
    case SQLITE_BUSY:
      throw Error(concat(file, " is held by another update; try again when it has finished"));
    // Our statements are fixed, so an error in one means that the file's schema or rows changed.
    case SQLITE_ERROR:
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB: throw_corrupt(sqlite3_errmsg(handle()));
    default: {
      const int cause = sqlite3_system_errno(handle());
      throw Error(concat("cannot use ", file, ": ", sqlite3_errstr(status),
                         cause == 0 ? "; check the disk and its free space"
                                    : ": " + std::generic_category().message(cause)));
    }
  }
}

void Sqlite::throw_corrupt(std::string_view detail) const {
  throw Error(
      concat(path_.string(), " is truncated or corrupt (", detail, "); restore it from a backup"));
}

void Sqlite::append_checked(Bytes& record, ByteView content, std::uint64_t place) {
  const auto sum = checksum(content, place);
  record.insert(record.end(), content.begin(), content.end());
  record.insert(record.end(), sum.begin(), sum.end());
}

Bytes Sqlite::checked(ByteView content, std::uint64_t place) {
  Bytes record;
  record.reserve(content.size() + kChecksumBytes);
  append_checked(record, content, place);
  return record;
}

ByteView Sqlite::verified(ByteView record, std::uint64_t place) const {
  if (record.size() < kChecksumBytes) throw_corrupt("a record is missing or cut short");
  const ByteView content = record.first(record.size() - kChecksumBytes);
  if (!std::ranges::equal(checksum(content, place), record.last(kChecksumBytes))) {
    throw_corrupt("a record fails its checksum");
  }
  return content;
}

Statement::Statement(const Sqlite& db, const char* sql)
    : db_(db), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* handle = nullptr;
  db.check(sqlite3_prepare_v2(db.handle(), sql, -1, &handle, nullptr));
  handle_.reset(handle);
}

void Statement::bind(int index, std::uint64_t value) {
  db_.check(sqlite3_bind_int64(handle_.get(), index, static_cast<sqlite3_int64>(value)));
}

void Statement::bind(int index, ByteView value) {
  // A null pointer would bind NULL, not an empty value.
  const void* data = value.empty() ? static_cast<const void*>("") : value.data();
  db_.check(sqlite3_bind_blob64(handle_.get(), index, data, value.size(), nullptr));
}

void Statement::step_through(const std::function<bool(const Statement&)>& on_row) {
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> reset(handle_.get(), sqlite3_reset);
  int status = sqlite3_step(handle_.get());
  while (status == SQLITE_ROW && on_row && on_row(*this)) status = sqlite3_step(handle_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) db_.check(status);
}

ByteView Statement::bytes(int column) const {
  const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(handle_.get(), column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

std::uint64_t Statement::integer(int column) const {
  return static_cast<std::uint64_t>(sqlite3_column_int64(handle_.get(), column));
}

BlobReader::BlobReader(const Sqlite& db, const char* table, const char* column)
    : db_(db), table_(table), column_(column), handle_(nullptr, sqlite3_blob_close) {}

void BlobReader::read(std::uint64_t row, std::size_t offset, std::span<std::uint8_t> into) {
  const auto id = static_cast<sqlite3_int64>(row);
  if (handle_ && row != row_) db_.check(sqlite3_blob_reopen(handle_.get(), id));
  row_ = row;
  if (!handle_) {
    sqlite3_blob* handle = nullptr;
    db_.check(sqlite3_blob_open(db_.handle(), "main", table_, column_, id, 0, &handle));
    handle_.reset(handle);
  }
  db_.check(sqlite3_blob_read(handle_.get(), into.data(), static_cast<int>(into.size()),
                              static_cast<int>(offset)));
}

}  // namespace espcks::store
