#include "espcks/store/owner_store.hpp"

#include "espcks/wire/codec.hpp"

namespace espcks::store {
namespace {

constexpr std::int32_t kKind = 0x4553504F;  // "ESPO"
constexpr const char* kSchema =
    "CREATE TABLE checkpoint (id INTEGER PRIMARY KEY, record BLOB);"
    "CREATE TABLE documents (name BLOB UNIQUE, record BLOB);";

// Every update needs every counter, so they are kept as one record.
Bytes serialise(const Checkpoint& checkpoint) {
  wire::Writer writer;
  writer.put(checkpoint.st.batch);
  writer.put(checkpoint.st.triples);
  writer.put(checkpoint.r);
  writer.put(checkpoint.documents);
  writer.put(checkpoint.st.BF);
  writer.put(static_cast<std::uint32_t>(checkpoint.st.Cnt.size()));
  for (const auto& [keyword, count] : checkpoint.st.Cnt) {
    writer.put(keyword);
    writer.put(count);
  }
  return writer.finish();
}

Checkpoint parse(ByteView bytes) {
  Checkpoint checkpoint;
  wire::Reader reader(bytes);
  reader.get(checkpoint.st.batch);
  reader.get(checkpoint.st.triples);
  reader.get(checkpoint.r);
  reader.get(checkpoint.documents);
  reader.get(checkpoint.st.BF);
  std::uint32_t keywords = 0;
  reader.get(keywords);
  checkpoint.st.Cnt.reserve(std::min<std::size_t>(keywords, bytes.size()));
  for (std::string keyword; keywords > 0; --keywords) {
    reader.get(keyword);
    reader.get(checkpoint.st.Cnt[keyword]);
  }
  reader.finish();
  return checkpoint;
}

}  // namespace

void OwnerStore::create(const Path& path, const Checkpoint& first) {
  Sqlite::create(path, kKind, kSchema);
  OwnerStore(path).advance(first, {}, {});
}

OwnerStore::OwnerStore(const Path& path)
    : db_(path, kKind), select_document_(db_, "SELECT record FROM documents WHERE name = ?") {}

Checkpoint OwnerStore::checkpoint() {
  const Bytes record = Statement(db_, "SELECT record FROM checkpoint").first().value_or(Bytes{});
  return parse(db_.verified(record, 0));
}

std::optional<LiveDocument> OwnerStore::find(std::string_view name) {
  const auto record = select_document_.first(bytes_of(name));
  if (!record) return std::nullopt;
  auto document = wire::from_bytes<LiveDocument>(db_.verified(*record, 0));
  if (document.name != name) db_.throw_corrupt("a name leads to another document");
  return document;
}

std::vector<std::string> OwnerStore::names_starting_with(std::string_view prefix) {
  std::vector<std::string> names;
  const auto collect = [&](const Statement& row) {
    const std::string_view name = text_of(row.bytes(0));
    if (name.starts_with(prefix)) names.emplace_back(name);
    return name.starts_with(prefix);
  };
  Statement(db_, "SELECT name FROM documents WHERE name >= ? ORDER BY name")
      .each(collect, bytes_of(prefix));
  return names;
}

void OwnerStore::advance(const Checkpoint& checkpoint, std::span<const std::string> removed,
                         std::span<const LiveDocument> added) {
  db_.execute("BEGIN IMMEDIATE");
  try {
    Statement remove(db_, "DELETE FROM documents WHERE name = ?");
    for (const std::string& name : removed) remove.run(bytes_of(name));
    Statement add(db_, "REPLACE INTO documents VALUES (?, ?)");
    for (const LiveDocument& document : added) {
      add.run(bytes_of(document.name), Sqlite::checked(wire::to_bytes(document), 0));
    }
    Statement(db_, "REPLACE INTO checkpoint VALUES (0, ?)")
        .run(Sqlite::checked(serialise(checkpoint), 0));
    db_.execute("COMMIT");
  } catch (const Error&) {
    db_.roll_back();
    throw;
  }
}

}  // namespace espcks::store
