#pragma once

#include <map>
#include <optional>

#include "audit/finding.hpp"
#include "audit/seen/recorder.hpp"
#include "scheme/base/workers.hpp"
#include "scheme/store/entry_table.hpp"
#include "scheme/wire/message.hpp"

/// A trace sorted into updates and searches, with what the server computes from it on the way.
namespace espcks::audit {

/// A frame's type and its length in bytes, less its filter positions, whose number is chance.
using Shape = std::vector<std::pair<std::string_view, std::size_t>>;

struct SeenUpdate {
  wire::Begin begin;
  SpooledList<scheme::Entry> entries;
  SpooledList<scheme::Cell> cells;
  std::vector<scheme::Ecnt> ecnts;
  Bytes bits;
  std::vector<wire::Piece> pieces;
  Shape shape;
};

struct SeenRow {
  scheme::Address saddr{};
  std::uint32_t batch = 0;  // that wrote the entry
  scheme::Value val{};
  scheme::Scalar alpha{};
  std::vector<scheme::Point> xtokens;
  std::vector<scheme::Point> xtags;
  scheme::RowPositions positions;      // until round 3 has been compared with them
  std::optional<scheme::Probe> probe;  // without S
  scheme::Cell opened{};               // the K_0' of SHVE.Query
  bool matches = false;
};

/// A round 1 under the r of an earlier batch, which the server answered with its state.
struct OvertakenRound {
  std::uint32_t after_batch = 0;
  std::vector<scheme::FToken> ftokens;
};

struct SeenSearch {
  std::uint32_t after_batch = 0;
  std::vector<OvertakenRound> overtaken;
  std::vector<scheme::FToken> ftokens;
  std::vector<scheme::Frequency> found;
  std::vector<SeenRow> rows;
  std::vector<wire::PieceName> fetched;
  Shape shape;
};

struct View {
  scheme::Parameters param;
  std::vector<SeenUpdate> updates;  // Setup, then batch 1 and so on
  std::vector<SeenSearch> searches;
  Findings violations;

  [[nodiscard]] bool has_documents() const {
    return std::ranges::any_of(updates, [](const auto& update) { return !update.pieces.empty(); });
  }
};

/// Takes a trace frame by frame.
class ViewBuilder {
 public:
  void add(const Frame& frame);
  Sink sink() {
    return [this](const Frame& frame) { add(frame); };
  }
  /// A row takes its cross-tags from `twin` if it has the same xtokens and alpha there.
  View finish(const Workers& workers, const View& twin = {});

 private:
  struct Connection {
    std::optional<wire::Message> request;
    std::size_t request_bytes = 0;
    std::optional<SeenUpdate> update;
    std::optional<std::size_t> search;
    std::size_t first_row = 0;              // of the frame between rounds 2 and 3
    std::vector<OvertakenRound> overtaken;  // of the search that is about to start
  };

  void on_state(Connection& connection);
  void abandon(Connection& connection);
  void on_request(Connection& connection, const Frame& frame);
  void on_update(Connection& connection, wire::Message& request, const wire::Message& reply);
  void on_search(Connection& connection, wire::Message& request, wire::Message& reply);
  void on_rows(Connection& connection, scheme::Rows& request, wire::Message& reply);
  void on_probes(Connection& connection, scheme::Probes& request, const wire::Message& reply);
  void remember(const std::vector<scheme::Entry>& entries, std::uint32_t batch);
  [[nodiscard]] SeenUpdate start_update(const wire::Begin& begin) const;
  SeenSearch& start_search(Connection& connection);
  SeenSearch& search_of(const Connection& connection);

  View view_;
  std::shared_ptr<Spool> spool_ = std::make_shared<Spool>();
  std::vector<SeenUpdate> attempts_;  // batches that were begun and not committed
  std::map<std::uint64_t, Connection> connections_;
  store::EntryTable entries_{spool_};  // the first that was sent to each address
};

}  // namespace espcks::audit
