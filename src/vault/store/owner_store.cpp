#include "vault/store/owner_store.hpp"

#include "scheme/wire/codec.hpp"
#include "support/text.hpp"

namespace espcks::store {
namespace {

constexpr std::int32_t kKind = 0x4553504F;  // "ESPO"
constexpr const char* kSchema =
    "CREATE TABLE checkpoint (id INTEGER PRIMARY KEY, record BLOB);"
    "CREATE TABLE documents (name BLOB UNIQUE, record BLOB);";

// The rows of the checkpoint table. Every update needs every counter, so they are one record.
constexpr std::uint64_t kSummaryRow = 0;
constexpr std::uint64_t kCountersRow = 1;

Bytes serialise(const scheme::OwnerState& st, bool keeps_filter) {
  wire::Writer writer;
  keeps_filter ? writer.put(st.BF) : writer.put(scheme::BloomFilter{});
  writer.put(static_cast<std::uint32_t>(st.Cnt.size()));
  for (const auto& [keyword, count] : st.Cnt) {
    writer.put(keyword);
    writer.put(count);
  }
  return writer.finish();
}

void parse_into(scheme::OwnerState& st, ByteView bytes) {
  wire::Reader reader(bytes);
  reader.get(st.BF);
  std::uint32_t keywords = 0;
  reader.get(keywords);
  st.Cnt.reserve(std::min<std::size_t>(keywords, bytes.size()));
  for (std::string keyword; keywords > 0; --keywords) {
    reader.get(keyword);
    reader.get(st.Cnt[keyword]);
  }
  reader.finish();
}

Bytes read_row(const Sqlite& db, std::uint64_t row) {
  return Statement(db, "SELECT record FROM checkpoint WHERE id = ?").first(row).value_or(Bytes{});
}

void write_row(const Sqlite& db, std::uint64_t row, ByteView content, std::uint64_t place) {
  Statement(db, "REPLACE INTO checkpoint VALUES (?, ?)").run(row, Sqlite::checked(content, place));
}

}  // namespace

PackedCheckpoint::PackedCheckpoint(const Checkpoint& checkpoint, bool keeps_filter)
    : summary{checkpoint.st.batch, checkpoint.st.triples, checkpoint.r, checkpoint.documents},
      counters(serialise(checkpoint.st, keeps_filter)) {}

void require_storable(const PackedCheckpoint& checkpoint, std::size_t limit) {
  const std::size_t bytes = checkpoint.counters.size();
  if (bytes <= limit) return;
  throw Error(concat("the vocabulary would take ", bytes, " bytes, past the limit of ", limit,
                     "; remove documents and run `espcks rebuild`, or use a second vault"));
}

void OwnerStore::create(const Path& path, const Checkpoint& first) {
  Sqlite::create(path, kKind, kSchema);
  OwnerStore(path).advance({first, /*keeps_filter=*/true}, {}, {});
}

OwnerStore::OwnerStore(const Path& path)
    : db_(path, kKind), select_document_(db_, "SELECT record FROM documents WHERE name = ?") {}

Summary OwnerStore::summary() {
  return wire::from_bytes<Summary>(db_.verified(read_row(db_, kSummaryRow), 0));
}

Checkpoint OwnerStore::checkpoint() {
  const auto [batch, triples, r, documents] = summary();
  Checkpoint checkpoint{{.batch = batch, .triples = triples}, r, documents};
  // Checked against the batch number, since older counters would reuse pads.
  parse_into(checkpoint.st, db_.verified(read_row(db_, kCountersRow), batch));
  return checkpoint;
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

void OwnerStore::advance(const PackedCheckpoint& checkpoint, std::span<const std::string> removed,
                         std::span<const LiveDocument> added) {
  db_.execute("BEGIN IMMEDIATE");
  try {
    Statement remove(db_, "DELETE FROM documents WHERE name = ?");
    for (const std::string& name : removed) remove.run(bytes_of(name));
    Statement add(db_, "REPLACE INTO documents VALUES (?, ?)");
    for (const LiveDocument& document : added) {
      add.run(bytes_of(document.name), Sqlite::checked(wire::to_bytes(document), 0));
    }
    write_row(db_, kSummaryRow, wire::to_bytes(checkpoint.summary), 0);
    write_row(db_, kCountersRow, checkpoint.counters, checkpoint.summary.batch);
    db_.execute("COMMIT");
  } catch (const Error&) {
    db_.roll_back();
    throw;
  }
}

}  // namespace espcks::store
