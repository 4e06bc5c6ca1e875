#pragma once

#include <optional>

#include "scheme/blocks/bloom.hpp"
#include "scheme/blocks/keyless.hpp"
#include "support/workers.hpp"

/// The server's side of all three algorithms. It has no key.
namespace espcks::scheme {

/// TSet[addr], and the batch that wrote it.
struct Stored {
  Value val{};
  Scalar alpha{};
  std::uint32_t batch = 0;
};

struct CellPlace {
  std::uint32_t filter = 0;
  Position l = 0;
};

/// What the server needs of its database: the paper's EDB = (TSet, xtagBF), and C.
class Edb {
 public:
  virtual ~Edb() = default;

  virtual std::optional<Stored> find(const Address& addr) = 0;
  virtual void put(const Entry& entry, std::uint32_t batch) = 0;

  virtual std::size_t count_of_ecnts() = 0;
  virtual Ecnt ecnt_at(std::size_t index) = 0;
  virtual void clear_ecnts() = 0;
  virtual void append_ecnts(const std::vector<Ecnt>& ecnts) = 0;

  virtual Position count_of_cells(std::uint32_t filter) = 0;
  virtual std::vector<Cell> cells_at(std::span<const CellPlace> places) = 0;
  virtual void clear_cells(std::uint32_t filter) = 0;
  virtual void append_cells(std::uint32_t filter, const std::vector<Cell>& cells) = 0;
};

/// Makes room for the C and xtagBF of a new batch, which then arrive in parts.
void begin_batch(Edb& edb, const Parameters& param, std::uint32_t batch);
void store_entries(Edb& edb, std::span<const Entry> entries, std::uint32_t batch);

Frequencies answer_round_1(Edb& edb, const Tokens& request);

/// The entries that the server keeps from round 2 to round 3.
std::vector<Stored> look_up(Edb& edb, const Rows& request);

/// The set of filter positions of a row's cross-tags, ascending.
std::vector<Position> positions_of(const Row& row, const Scalar& alpha, Position m);

Positions answer_round_2(Edb& edb, const Parameters& param, const Rows& request,
                         std::span<const Stored> stored, const Workers& workers);

Matches answer_round_3(Edb& edb, const Parameters& param, const Probes& request,
                       std::span<const Stored> stored);

}  // namespace espcks::scheme
