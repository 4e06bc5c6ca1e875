#pragma once

#include <functional>
#include <memory>

#include "scheme/tuned/server.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::store {

struct EntryRecord {
  scheme::Entry entry;
  std::uint32_t batch = 0;

  static auto fields(auto& r) { return std::tie(r.entry, r.batch); }
};

/// One connection to one index and its documents. Every call is made inside a transaction, and a
/// transaction does not read what it has written.
class Database : public scheme::Edb {
 public:
  /// Later reads see one committed state.
  virtual void begin_read() = 0;
  /// Waits until no other connection writes.
  virtual void begin_write() = 0;
  /// Stores the transaction's writes and `state`, durably, all or nothing.
  virtual void commit(const wire::State& state) = 0;
  /// Ends the transaction, if there is one, and stores nothing.
  virtual void abandon() noexcept = 0;

  /// Whether the store no longer has this index. It may have another of the same vault id.
  virtual bool is_dropped() = 0;

  virtual wire::State state() = 0;
  virtual std::optional<wire::Piece> piece(const wire::PieceName& name) = 0;
  virtual void put_piece(const wire::Piece& piece) = 0;
};

/// All of a server's data: the index in service and, during a rebuild, its successor.
class Store {
 public:
  virtual ~Store() = default;

  virtual std::optional<scheme::VaultId> in_service() = 0;
  /// Null if there is no such index.
  virtual std::unique_ptr<Database> open(const scheme::VaultId& vault) = 0;
  /// Drops what an unfinished rebuild left, and starts an empty index.
  virtual std::unique_ptr<Database> create(const scheme::VaultId& vault) = 0;
  /// Switches to `vault` atomically, and drops every other index.
  virtual void put_in_service(const scheme::VaultId& vault) = 0;
  /// Drops what an unfinished rebuild left.
  virtual void drop_unused() = 0;
};

}  // namespace espcks::store
