#include "vault/store/sqlite_database.hpp"

#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "vault/store/sqlite_arrays.hpp"

namespace espcks::store {
namespace {

using scheme::Cell;
using scheme::Ecnt;
using scheme::Position;

constexpr std::int32_t kServerKind = 0x45535053;  // "ESPS"

// Entries are appended, and only a short prefix of each address is indexed. A table ordered by
// whole addresses would have nearly all its pages rewritten by each large batch.
constexpr const char* kServerSchema =
    "CREATE TABLE state (id INTEGER PRIMARY KEY, record BLOB);"
    "CREATE TABLE entries (prefix INTEGER, record BLOB);"
    "CREATE INDEX entries_by_prefix ON entries (prefix);"
    "CREATE TABLE pieces (name BLOB UNIQUE, record BLOB);";

constexpr std::uint64_t kCountsArray = 0;
std::uint64_t array_of(std::uint32_t filter) { return std::uint64_t{filter} + 1; }

std::uint64_t prefix_of(const scheme::Address& addr) {
  return from_big_endian<std::uint64_t>(addr) >> 17U;  // 47 bits: six bytes in SQLite
}

class SqliteDatabase final : public Database {
 public:
  explicit SqliteDatabase(const Path& path) : db_(path, kServerKind) {}

  // Mapping makes a cell cost a fifth of a page read. A writer would only swell with it. SQLite
  // maps no more than it was built for, which is 2 GiB as a rule, and reads the rest.
  void begin_read() override { db_.execute("PRAGMA mmap_size = 68719476736; BEGIN"); }
  void begin_write() override {
    db_.execute("PRAGMA mmap_size = 0; PRAGMA cache_size = -16384; BEGIN IMMEDIATE");
  }

  void commit(const wire::State& state) override {
    arrays_.flush();
    arrays_.end_transaction();
    Statement(db_, "REPLACE INTO state VALUES (0, ?)").run(record_of(state));
    db_.execute("COMMIT");
  }

  void abandon() noexcept override {
    arrays_.end_transaction();
    db_.roll_back();
  }

  bool is_dropped() override { return db_.has_moved(); }

  wire::State state() override {
    return parse<wire::State>(select_state_.first().value_or(Bytes{}));
  }

  std::optional<scheme::Stored> find(const scheme::Address& addr) override {
    std::optional<scheme::Stored> found;
    const auto keep_if_ours = [&](const Statement& row) {
      const auto [entry, batch] = parse<EntryRecord>(row.bytes(0));
      if (entry.addr == addr) found = scheme::Stored{entry.val, entry.alpha, batch};
      return !found;
    };
    select_entries_.each(keep_if_ours, prefix_of(addr));
    return found;
  }
  void put(const scheme::Entry& entry, std::uint32_t batch) override {
    insert_entry_.run(prefix_of(entry.addr), record_of(EntryRecord{entry, batch}));
  }

  std::size_t count_of_ecnts() override { return arrays_.size(kCountsArray) / sizeof(Ecnt); }
  Ecnt ecnt_at(std::size_t index) override {
    Ecnt ecnt{};
    arrays_.read(kCountsArray, index, ecnt);
    return ecnt;
  }
  void clear_ecnts() override { arrays_.clear(kCountsArray); }
  void append_ecnts(const std::vector<Ecnt>& ecnts) override {
    arrays_.append(kCountsArray, bytes_of(ecnts));
  }

  Position count_of_cells(std::uint32_t filter) override {
    return static_cast<Position>(arrays_.size(array_of(filter)) / sizeof(Cell));
  }
  std::vector<Cell> cells_at(std::span<const scheme::CellPlace> places) override {
    // In the order of the file, each block is looked up once for all its cells.
    std::vector<std::pair<std::uint64_t, std::size_t>> order(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
      order[i] = {std::uint64_t{places[i].filter} << 32U | places[i].l, i};
    }
    std::ranges::sort(order, [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Cell> cells(places.size());
    for (const auto& [key, i] : order) {
      arrays_.read(array_of(static_cast<std::uint32_t>(key >> 32U)), static_cast<Position>(key),
                   cells[i]);
    }
    return cells;
  }
  void clear_cells(std::uint32_t filter) override { arrays_.clear(array_of(filter)); }
  void append_cells(std::uint32_t filter, const std::vector<Cell>& cells) override {
    arrays_.append(array_of(filter), bytes_of(cells));
  }

  std::optional<wire::Piece> piece(const wire::PieceName& name) override {
    const auto record = select_piece_.first(wire::to_bytes(name));
    if (!record) return std::nullopt;
    return parse<wire::Piece>(*record);
  }
  void put_piece(const wire::Piece& piece) override {
    insert_piece_.run(wire::to_bytes(piece.name), record_of(piece));
  }

 private:
  // Each of these records holds its own key, so none needs a place in its checksum.
  static Bytes record_of(const auto& value) { return Sqlite::checked(wire::to_bytes(value), 0); }

  template <class Value>
  [[nodiscard]] Value parse(ByteView record) const {
    return wire::from_bytes<Value>(db_.verified(record, 0));
  }

  Sqlite db_;
  SqliteArrays arrays_{db_};
  Statement select_state_{db_, "SELECT record FROM state"};
  Statement select_entries_{db_, "SELECT record FROM entries WHERE prefix = ? ORDER BY rowid DESC"};
  Statement insert_entry_{db_, "INSERT INTO entries VALUES (?, ?)"};
  Statement select_piece_{db_, "SELECT record FROM pieces WHERE name = ?"};
  Statement insert_piece_{db_, "REPLACE INTO pieces VALUES (?, ?)"};
};

}  // namespace

void create_sqlite_database(const Path& path) {
  Sqlite::create(path, kServerKind, concat(kServerSchema, SqliteArrays::kSchema).c_str());
}

void copy_sqlite_database(const Path& from, const Path& to) {
  Sqlite(from, kServerKind).copy_to(to);
}

std::unique_ptr<Database> open_sqlite_database(const Path& path) {
  return std::make_unique<SqliteDatabase>(path);
}

}  // namespace espcks::store
