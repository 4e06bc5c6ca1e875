#pragma once

#include <map>
#include <optional>

#include "leakage/finding.hpp"
#include "leakage/trace/recorder.hpp"
#include "scheme/store/entry_table.hpp"
#include "scheme/wire/message.hpp"
#include "support/workers.hpp"

/// The server's view, and what a curious server can work out from it. Nothing in this folder can
/// reach a key or the plaintext; ci/layers.py checks that.
///
/// A `View` is a trace sorted into updates and searches, with the cross-tags that the server
/// computes on the way. Read observers.cpp next: it has one function for each of the paper's leaks,
/// and they state the facts of ../fact.hpp. canonical.hpp, statistics.hpp, relations.hpp and
/// free_frames.hpp are general checks, for leaks that no observer was written for.
namespace espcks::audit {

struct FrameShape {
  std::string_view type;
  std::size_t bytes = 0;  // without the filter positions, since their number varies by chance
};
using Shape = std::vector<FrameShape>;

/// A request that is not one of the algorithms' own: a Hello, a Begin that is sent again, or one
/// about documents. It belongs to the step of the next request that is.
struct FreeFrame {
  std::string_view type;
  std::size_t bytes = 0;
  std::size_t after_requests = 0;  // of that step's own
};
using FreeFrames = std::vector<FreeFrame>;

struct SeenUpdate {
  wire::Begin begin;
  SpooledList<scheme::Entry> entries;
  SpooledList<scheme::Cell> cells;
  std::vector<scheme::Ecnt> ecnts;
  Bytes bits;
  std::vector<wire::Piece> pieces;
  Shape shape;
  FreeFrames free_frames;
};

struct SeenRow {
  scheme::Address saddr{};
  std::uint32_t batch = 0;  // that wrote the entry
  scheme::Value val{};
  scheme::Scalar alpha{};
  std::vector<scheme::Point> xtokens;
  std::vector<scheme::Point> xtags;
  scheme::RowPositions positions;      // emptied once round 3 has been checked against them
  std::optional<scheme::Probe> probe;  // d0 and d1 only; its positions S are dropped
  scheme::Cell opened{};               // the K_0' of SHVE.Query
  bool matches = false;
};

/// A round 1 under the r of an earlier batch, which the server answered with its state.
struct StaleNonceRound {
  std::uint32_t after_batch = 0;
  std::vector<scheme::FToken> ftokens;
};

struct SeenSearch {
  std::uint32_t after_batch = 0;
  std::vector<StaleNonceRound> overtaken;
  std::vector<scheme::FToken> ftokens;
  std::vector<scheme::Frequency> found;
  std::vector<SeenRow> rows;
  std::vector<wire::PieceName> fetched;
  Shape shape;
  FreeFrames free_frames;
};

struct View {
  scheme::Parameters param;
  std::vector<SeenUpdate> updates;  // Setup, then batch 1 and so on
  std::vector<SeenSearch> searches;
  FreeFrames last_free_frames;  // that no step follows
  Findings violations;          // of the wire format's rules, seen while the trace was sorted

  [[nodiscard]] bool has_documents() const {
    return std::ranges::any_of(updates, [](const auto& update) { return !update.pieces.empty(); });
  }
};

/// Enough of a random value to tell it from the others in a picture.
inline std::string short_hex(ByteView value) { return to_hex(value.first(2)); }

/// Where the entry of each searched row stood in its batch's upload, from 0.
std::map<scheme::Address, std::size_t> upload_indices_of_rows(const View& view);

/// Makes a view of a trace, frame by frame. It throws on frames that are in no possible order.
class ViewBuilder {
 public:
  void add(const Frame& frame);
  Sink sink() {
    return [this](const Frame& frame) { add(frame); };
  }
  /// Computes the cross-tags, which is slow. If another run had the same keys, its view saves that
  /// work for each row that has the same xtokens and alpha there.
  View finish(const Workers& workers, const View& with_same_keys = {});

 private:
  struct Connection {
    std::optional<wire::Message> request;
    std::size_t request_bytes = 0;  // 0 if no request awaits its reply
    std::optional<SeenUpdate> update;
    std::optional<std::size_t> search;
    std::size_t first_row = 0;               // of the frame between rounds 2 and 3
    std::vector<StaleNonceRound> overtaken;  // of the search that is about to start
  };

  void on_state(Connection& connection);
  void add_exchange(const Shape& exchange, Shape& of_step, FreeFrames& free_frames);
  void abandon(Connection& connection);
  void on_request(Connection& connection, const Frame& frame);
  void on_update(Connection& connection, wire::Message& request, const wire::Message& reply);
  void on_search(Connection& connection, wire::Message& request, wire::Message& reply);
  void on_rows(Connection& connection, scheme::Rows& request, wire::Message& reply);
  void on_probes(Connection& connection, scheme::Probes& request, const wire::Message& reply);
  void open_probes(std::span<SeenRow> rows, const std::vector<scheme::Probe>& probes) const;
  void note_uncommitted_attempts();
  void compute_cross_tags(const Workers& workers, const View& with_same_keys);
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
