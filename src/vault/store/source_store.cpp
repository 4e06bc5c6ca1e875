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

}  // namespace

SourceStore::SourceStore(const Path& path) : db_(created(path), kSourcesKind) {
  db_.execute("BEGIN");
}

std::vector<Source> SourceStore::select(Statement& statement, const auto&... arguments) {
  std::vector<Source> sources;
  const auto keep = [&](const Statement& row) {
    sources.push_back(wire::from_bytes<Source>(db_.verified(row.bytes(0), 0)));
    return true;
  };
  statement.each(keep, arguments...);
  return sources;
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

void SourceStore::put(const Source& source) {
  put_.run(bytes_of(source.name), bytes_of(source.real_path),
           Sqlite::checked(wire::to_bytes(source), 0));
}

void SourceStore::erase(const std::string& name) { erase_.run(bytes_of(name)); }

void SourceStore::commit() { db_.execute("COMMIT; BEGIN"); }

}  // namespace espcks::store
