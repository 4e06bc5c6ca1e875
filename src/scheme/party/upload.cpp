#include "scheme/party/upload.hpp"

#include "espcks/error.hpp"

namespace espcks::party {
namespace {

void deduct(std::size_t& left, std::size_t arrived) {
  if (arrived > left) throw Error("the batch is larger than it was announced");
  left -= arrived;
}

}  // namespace

Upload::Upload(store::Database& database, const wire::State& next, std::size_t triples,
               std::size_t cells)
    : database_(database),
      next_(next),
      entries_left_(triples),
      ecnts_left_(next.keywords),
      cells_left_(cells) {
  scheme::begin_batch(database_, next_.param, next_.batch);
}

void Upload::accept(const wire::Entries& frame) {
  deduct(entries_left_, frame.entries.size());
  scheme::store_entries(database_, frame.entries, next_.batch);
}

void Upload::accept(const wire::Counts& frame) {
  deduct(ecnts_left_, frame.ecnts.size());
  for (const scheme::Ecnt& ecnt : frame.ecnts) {
    const auto prefix = leading<scheme::Prefix>(ecnt);
    if (last_prefix_ && prefix <= *last_prefix_) throw Error("C is not sorted by prefix");  // [E8]
    last_prefix_ = prefix;
  }
  database_.append_ecnts(frame.ecnts);  // [E3]
}

void Upload::accept(const wire::Cells& frame) {
  deduct(cells_left_, frame.cells.size());
  database_.append_cells(scheme::filter_of(next_.param, next_.batch), frame.cells);  // [A2.31]
}

void Upload::accept(const wire::Pieces& frame) {
  for (const wire::Piece& piece : frame.pieces) {
    if (piece.bytes.size() > wire::kMaxPieceBytes) throw Error("a piece is past the size limit");
    database_.put_piece(piece);
  }
}

void Upload::commit() {
  if (entries_left_ + ecnts_left_ + cells_left_ != 0) {
    throw Error("the batch is smaller than it was announced");
  }
  database_.commit(next_);
}

}  // namespace espcks::party
