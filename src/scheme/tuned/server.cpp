#include "scheme/tuned/server.hpp"

#include <algorithm>

#include "espcks/error.hpp"

namespace espcks::scheme {

void begin_batch(Edb& edb, const Parameters& param, std::uint32_t batch) {
  edb.clear_ecnts();                         // [E3]
  edb.clear_cells(filter_of(param, batch));  // [A1.10] [A2.31] [R1]
}

void store_entries(Edb& edb, std::span<const Entry> entries, std::uint32_t batch) {
  for (const Entry& entry : entries) edb.put(entry, batch);  // [A2.27-30]
}

Frequencies answer_round_1(Edb& edb, const Tokens& request) {
  const auto C_at = [&](std::size_t index) { return edb.ecnt_at(index); };
  return {lfka::freq_find(request.T, edb.count_of_ecnts(), C_at)};  // [A3.6]
}

std::vector<Stored> look_up(Edb& edb, const Rows& request) {
  std::vector<Stored> stored;
  stored.reserve(request.rows.size());
  for (const Row& row : request.rows) {
    const auto found = edb.find(row.saddr);  // [A3.21] [A3.24]
    if (!found) throw Error("the index has no entry at a requested address; it is damaged");
    stored.push_back(*found);
  }
  return stored;
}

std::vector<Position> positions_of(const Row& row, const Scalar& alpha, Position m) {
  std::vector<Position> hinds;
  for (const Point& xtoken : row.xtokens) {                     // [A3.25-26]
    const Point xtag = crypto::power(xtoken, alpha);            // [A3.27]
    const auto of_xtag = hash_positions(xtag, m);               // [A3.28-29]
    hinds.insert(hinds.end(), of_xtag.begin(), of_xtag.end());  // [A3.30-32]
  }
  std::ranges::sort(hinds);
  hinds.erase(std::unique(hinds.begin(), hinds.end()), hinds.end());  // [E10]
  return hinds;
}

Positions answer_round_2(Edb& edb, const Parameters& param, const Rows& request,
                         std::span<const Stored> stored, const Workers& workers) {
  std::vector<RowPositions> vBFind(stored.size());  // [A3.22]
  std::vector<Position> m(stored.size());
  for (std::size_t j = 0; j < stored.size(); ++j) {
    vBFind[j].filter = filter_of(param, stored[j].batch);  // [R1]
    m[j] = edb.count_of_cells(vBFind[j].filter);
  }
  workers.for_chunks(stored.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {  // [A3.23]
      vBFind[j].hinds = positions_of(request.rows[j], stored[j].alpha, m[j]);
    }  // [A3.33]
  });
  return {std::move(vBFind)};
}

Matches answer_round_3(Edb& edb, const Parameters& param, const Probes& request,
                       std::span<const Stored> stored) {
  if (request.sBFList.size() != stored.size()) throw Error("round 3 does not follow round 2");
  // Fetched together, so that a store on disk can read them in its own order.
  std::vector<CellPlace> places;
  for (std::size_t j = 0; j < stored.size(); ++j) {
    const std::uint32_t filter = filter_of(param, stored[j].batch);  // [R1]
    for (const Position l : request.sBFList[j].S) places.push_back({filter, l});
  }
  const std::vector<Cell> cells = edb.cells_at(places);

  std::span<const Cell> rest = cells;
  std::vector<Match> sRList;                           // [A3.45]
  for (std::uint32_t j = 0; j < stored.size(); ++j) {  // [A3.46]
    const Probe& sBF = request.sBFList[j];
    const bool res = shve::query(sBF, rest.first(sBF.S.size()));  // [A3.47]
    if (res) sRList.push_back({j, stored[j].val});                // [A3.48-50]
    rest = rest.subspan(sBF.S.size());
  }  // [A3.51]
  return {std::move(sRList)};
}

}  // namespace espcks::scheme
