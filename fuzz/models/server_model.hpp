#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>

#include "scheme/party/channel.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::fuzz {

/// The server of spec/wire.md, on plain maps. It shares only the primitives, the filter's hashes
/// and the messages' types with the real one.
class ServerModel {
 public:
  struct Row {
    scheme::Entry entry;
    std::uint32_t filter = 0;
  };
  struct Contents {
    std::map<scheme::Address, Row> rows;
    std::vector<scheme::Ecnt> C;
    std::map<std::uint32_t, std::vector<scheme::Cell>> filters;
    std::map<wire::PieceName, wire::Piece> pieces;
  };
  struct Index : Contents {
    wire::State state;
    bool is_set_up = false;
    bool is_dropped = false;
  };

  explicit ServerModel(std::span<const party::Role> roles);

  /// Whether the manual gives no one state after it: it follows a refused Hello, and would write.
  [[nodiscard]] bool is_unspecified(std::size_t connection, ByteView request) const;
  /// Whether it needs an index on which another connection has a batch under way.
  [[nodiscard]] bool would_wait(std::size_t connection, ByteView request) const;

  /// Takes the request, and says whether the manual allows each of these replies to it.
  bool allows(std::size_t connection, ByteView request, std::span<const Bytes> replies);

  [[nodiscard]] const Index* in_service() const { return in_service_.get(); }

 private:
  struct Batch : Contents {
    wire::State state;
    std::uint32_t filter = 0;
    std::array<std::size_t, 3> missing{};  // entries, counters and cells
  };
  struct Connection {
    party::Role role = party::Role::owner;
    std::shared_ptr<Index> index;
    std::optional<Batch> batch;
    std::optional<std::vector<Row>> rows;  // of the last request, if it was Rows
    bool has_had_rows = false;             // since the last refusal
    bool needs_hello = false;
  };

  /// Notes a fault. Says whether the request has none so far.
  bool fault_if(bool is_fault, wire::Reason reason = wire::Reason::failed);
  void check_place(const Connection& c, std::string_view name);
  [[nodiscard]] std::shared_ptr<Index> find(const scheme::VaultId& vault) const;
  void drop_successor();
  void take_items(Batch& batch, std::size_t list, std::size_t count);

  wire::Message answer(Connection& c, const wire::Hello& hello);
  wire::Message answer(Connection& c, const wire::Setup& setup);
  wire::Message answer(Connection& c, const wire::Begin& begin);
  wire::Message answer(Connection& c, const wire::Entries& frame);
  wire::Message answer(Connection& c, const wire::Counts& frame);
  wire::Message answer(Connection& c, const wire::Cells& frame);
  wire::Message answer(Connection& c, const wire::Pieces& frame);
  wire::Message answer(Connection& c, const wire::Commit& commit);
  wire::Message answer(Connection& c, const wire::Switch& request);
  wire::Message answer(Connection& c, const scheme::Tokens& tokens);
  wire::Message answer(Connection& c, const scheme::Rows& rows);
  wire::Message answer(Connection& c, const scheme::Probes& probes);
  wire::Message answer(Connection& c, const wire::Fetch& fetch);
  wire::Message answer(Connection& /*c*/, const auto& /*no_request*/) {
    fault_if(true);
    return {};
  }

  std::vector<Connection> connections_;
  std::shared_ptr<Index> in_service_;
  std::shared_ptr<Index> successor_;  // which Setup or a rebuild is filling
  std::set<wire::Reason> faults_;     // of the request in hand
};

}  // namespace espcks::fuzz
