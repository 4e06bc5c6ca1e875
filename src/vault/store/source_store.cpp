#include "vault/store/source_store.hpp"

#include "scheme/wire/codec.hpp"
#include "vault/store/durable.hpp"

namespace espcks::store {
namespace {

constexpr std::int32_t kSourcesKind = 0x45535046;  // "ESPF"
constexpr const char* kSourcesSchema =
    "CREATE TABLE sources (name BLOB UNIQUE, real_path BLOB, record BLOB);"
    "CREATE INDEX sources_by_file ON sources (real_path);";

Path created(const Path& path) {
  if (std::filesystem::exists(path)) return path;
  const std::string draft = path.string() + ".draft";
  for (const std::string& left : {draft, draft + "-wal", path.string() + "-wal"})
    std::filesystem::remove(left);
  Sqlite::create(draft, kSourcesKind, kSourcesSchema);
  rename_durably(draft, path);
  return path;
}

/// These tables are optional, so a file of version 1 may lack them.
Sqlite with_optional_tables(const Path& path) {
  Sqlite db(created(path), kSourcesKind);
  db.execute(
      "CREATE TABLE IF NOT EXISTS flags (real_path BLOB UNIQUE, path BLOB, record BLOB);"
      "CREATE INDEX IF NOT EXISTS flags_by_path ON flags (path);"
      "CREATE TABLE IF NOT EXISTS origins (name BLOB UNIQUE, record BLOB);");
  return db;
}

}  // namespace

SourceStore::SourceStore(const Path& path) : db_(with_optional_tables(path)) {
  db_.execute("BEGIN");
}

template <class Record>
std::vector<Record> SourceStore::select(Statement& statement, const auto&... arguments) {
  std::vector<Record> records;
  const auto keep = [&](const Statement& row) {
    records.push_back(wire::from_bytes<Record>(db_.verified(row.bytes(0), 0)));
    return true;
  };
  statement.each(keep, arguments...);
  return records;
}

std::optional<Source> SourceStore::find(const std::string& name) {
  std::vector<Source> found = select(by_name_, bytes_of(name));
  return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

std::vector<Source> SourceStore::all() {
  Statement statement(db_, "SELECT record FROM sources ORDER BY name");
  return select(statement);
}

std::vector<Source> SourceStore::of_file(const std::string& real_path) {
  return select(by_file_, bytes_of(real_path));
}

std::vector<Source> SourceStore::under(const std::string& real_path) {
  // The character after the slash is 0.
  const std::string folder = real_path == "/" ? "" : real_path;
  Statement statement(
      db_, "SELECT record FROM sources WHERE real_path = ? OR (real_path > ? AND real_path < ?)");
  return select(statement, bytes_of(real_path), bytes_of(folder + "/"), bytes_of(folder + "0"));
}

void SourceStore::put(const Source& source) {
  put_.run(bytes_of(source.name), bytes_of(source.real_path),
           Sqlite::checked(wire::to_bytes(source), 0));
}

void SourceStore::erase(const std::string& name) { erase_.run(bytes_of(name)); }

void SourceStore::keep_origin(const Source& old) {
  keep_origin_.run(bytes_of(old.name), Sqlite::checked(wire::to_bytes(old), 0));
}

std::optional<Source> SourceStore::origin_of(const std::string& name) {
  std::vector<Source> found = select(origin_, bytes_of(name));
  return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

void SourceStore::erase_origin(const std::string& name) { erase_origin_.run(bytes_of(name)); }

std::optional<ReadFlags> SourceStore::flags_of(const std::string& real_path) {
  std::vector<ReadFlags> found = select<ReadFlags>(flags_by_file_, bytes_of(real_path));
  return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

std::vector<ReadFlags> SourceStore::flags_by_path(const std::string& path) {
  return select<ReadFlags>(flags_by_path_, bytes_of(path));
}

void SourceStore::put(const ReadFlags& flags) {
  put_flags_.run(bytes_of(flags.file.real_path), bytes_of(flags.file.path),
                 Sqlite::checked(wire::to_bytes(flags), 0));
}

void SourceStore::erase_flags(const std::string& real_path) {
  erase_flags_.run(bytes_of(real_path));
}

void SourceStore::erase_unused_flags() {
  db_.execute("DELETE FROM flags WHERE real_path NOT IN (SELECT real_path FROM sources)");
}

void SourceStore::commit() { db_.execute("COMMIT; BEGIN"); }

}  // namespace espcks::store
