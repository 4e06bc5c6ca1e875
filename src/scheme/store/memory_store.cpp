#include "scheme/store/memory_store.hpp"

#include "scheme/store/entry_table.hpp"
#include "scheme/store/spooled_cells.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::store {

using scheme::Address;
using scheme::Cell;
using scheme::Ecnt;
using scheme::Position;
using scheme::Stored;

struct MemoryIndex {
  bool is_dropped = false;
  std::optional<wire::State> state;
  std::shared_ptr<Spool> spool = std::make_shared<Spool>(64U << 20U);
  EntryTable tset{spool};
  std::vector<Ecnt> ecnts;
  std::map<std::uint32_t, SpooledList<Cell>> filters;
  std::map<wire::PieceName, wire::Piece> pieces;
};

namespace {

class MemoryDatabase final : public Database {
 public:
  explicit MemoryDatabase(std::shared_ptr<MemoryIndex> index) : index_(std::move(index)) {}

  void begin_read() override {}
  void begin_write() override { draft_ = Draft{.based_on = index_->state}; }
  void abandon() noexcept override { draft_ = {}; }

  void commit(const wire::State& state) override {
    // One thread cannot wait for a lock, so a conflict shows only now.
    if (draft_.based_on != index_->state) throw Error("another update came first");
    index_->state = state;
    for (const auto& records : draft_.entries) index_->tset.append(records);
    if (draft_.replaces_ecnts) index_->ecnts = std::move(draft_.ecnts);
    for (auto& [filter, cells] : draft_.filters) index_->filters[filter] = std::move(cells);
    for (const wire::Piece& piece : draft_.pieces) index_->pieces[piece.name] = piece;
    abandon();
  }

  bool is_dropped() override { return index_->is_dropped; }

  wire::State state() override {
    const std::optional<wire::State>& state = index_->state;
    if (!state) throw Error("this index was never finished");
    return *state;
  }

  std::optional<Stored> find(const Address& addr) override {
    const auto found = index_->tset.find(addr);
    if (!found) return std::nullopt;
    return Stored{found->entry.val, found->entry.alpha, found->batch};
  }
  void put(const scheme::Entry& entry, std::uint32_t batch) override {
    if (draft_.entries.empty() || draft_.entries.back().size() == wire::Entries::kPerFrame)
      draft_.entries.emplace_back();
    draft_.entries.back().push_back({entry, batch});
  }

  std::size_t count_of_ecnts() override { return index_->ecnts.size(); }
  Ecnt ecnt_at(std::size_t index) override { return index_->ecnts.at(index); }
  void clear_ecnts() override { draft_.replaces_ecnts = true; }
  void append_ecnts(const std::vector<Ecnt>& ecnts) override {
    draft_.ecnts.insert(draft_.ecnts.end(), ecnts.begin(), ecnts.end());
  }

  Position count_of_cells(std::uint32_t filter) override {
    return static_cast<Position>(index_->filters.at(filter).size());
  }
  std::vector<Cell> cells_at(std::span<const scheme::CellPlace> places) override {
    return gather_cells(places,
                        [&](std::uint32_t filter) -> auto& { return index_->filters.at(filter); });
  }
  // Filter 0 is rewritten, so it takes its room with it.
  void clear_cells(std::uint32_t filter) override {
    draft_.filters[filter] = filter == 0 ? SpooledList<Cell>() : SpooledList<Cell>(index_->spool);
  }
  void append_cells(std::uint32_t filter, const std::vector<Cell>& cells) override {
    draft_.filters[filter].append(cells);
  }

  std::optional<wire::Piece> piece(const wire::PieceName& name) override {
    const auto found = index_->pieces.find(name);
    return found == index_->pieces.end() ? std::nullopt : std::optional(found->second);
  }
  void put_piece(const wire::Piece& piece) override { draft_.pieces.push_back(piece); }

 private:
  struct Draft {
    std::optional<wire::State> based_on;
    std::vector<std::vector<EntryRecord>> entries;
    bool replaces_ecnts = false;
    std::vector<Ecnt> ecnts;
    std::map<std::uint32_t, SpooledList<Cell>> filters;
    std::vector<wire::Piece> pieces;
  };

  std::shared_ptr<MemoryIndex> index_;
  Draft draft_{};
};

}  // namespace

std::unique_ptr<Database> MemoryStore::open(const scheme::VaultId& vault) {
  const auto found = indexes_.find(vault);
  return found == indexes_.end() ? nullptr : std::make_unique<MemoryDatabase>(found->second);
}

std::unique_ptr<Database> MemoryStore::create(const scheme::VaultId& vault) {
  drop_unused();
  indexes_[vault] = std::make_shared<MemoryIndex>();
  return open(vault);
}

void MemoryStore::put_in_service(const scheme::VaultId& vault) {
  in_service_ = vault;
  drop_unused();
}

void MemoryStore::drop_unused() {
  for (const auto& [vault, index] : indexes_) index->is_dropped = vault != in_service_;
  std::erase_if(indexes_, [](const auto& index) { return index.second->is_dropped; });
}

Bytes MemoryStore::contents() const {
  wire::Writer writer;
  writer.put(in_service_.value_or(scheme::VaultId{}));
  for (const auto& [vault, index] : indexes_) {
    writer.put(vault);
    writer.put(index->state.value_or(wire::State{}));
    writer.put(index->tset.records().slice(0, index->tset.records().size()));
    writer.put(index->ecnts);
    for (const auto& [filter, cells] : index->filters) {
      writer.put(cells.slice(0, cells.size()));
    }
    for (const auto& [name, piece] : index->pieces) writer.put(piece);
  }
  return writer.finish();
}

}  // namespace espcks::store
