#pragma once

#include "scheme/store/store.hpp"

namespace espcks::party {

/// The server's side of one batch, from its announcement to its commit. It takes exactly the
/// announced amounts, inside a write transaction that the caller has begun.
class Upload {
 public:
  /// `next` is the state after this batch.
  Upload(store::Database& database, const wire::State& next, std::size_t triples,
         std::size_t cells);

  void accept(const wire::Entries& frame);
  void accept(const wire::Counts& frame);
  void accept(const wire::Cells& frame);
  void accept(const wire::Pieces& frame);
  void commit();

 private:
  store::Database& database_;
  wire::State next_;
  std::size_t entries_left_;
  std::size_t ecnts_left_;
  std::size_t cells_left_;
  std::optional<scheme::Prefix> last_prefix_;
};

}  // namespace espcks::party
