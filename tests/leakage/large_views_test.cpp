// What keeps a large audit out of memory must lose nothing.
#include <gtest/gtest.h>

#include "leakage/parties/profiles.hpp"
#include "leakage/run.hpp"
#include "leakage/view/canonical.hpp"
#include "leakage/view/statistics.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tests/helpers/reports.hpp"

namespace espcks::audit {
namespace {

using scheme::Cell;

TEST(Spool, GivesBackEverySliceFromMemoryAndFromItsFile) {
  crypto::SeededRandom random(1);
  const auto spool = std::make_shared<Spool>(5 * sizeof(Cell));
  SpooledList<Cell> list(spool);
  SpooledList<Cell> other(spool);
  std::vector<Cell> all;
  for (const std::size_t size : {3U, 0U, 4U, 1U, 7U, 2U}) {
    const auto cells = random.draw_many<Cell>(size);
    all.insert(all.end(), cells.begin(), cells.end());
    list.append(cells);
    if (size != 2) other.append(cells);
  }
  ASSERT_EQ(list.size(), all.size());
  for (std::size_t begin = 0; begin <= all.size(); ++begin) {
    for (std::size_t end = begin; end <= all.size(); ++end) {
      EXPECT_EQ(list.slice(begin, end), wire::slice(all, begin, end));
    }
  }
  EXPECT_TRUE(list.starts_with(other));
  EXPECT_FALSE(other.starts_with(list));
  other.append({Cell{}});
  EXPECT_FALSE(list.starts_with(other));
}

TEST(Spool, GathersNearFarAndRepeatedItemsInTheOrderAskedFor) {
  crypto::SeededRandom random(1);
  const auto all = random.draw_many<Cell>(100'000);
  for (const std::size_t memory : {0U, 200'000U, 2'000'000U}) {
    SpooledList<Cell> list(std::make_shared<Spool>(memory));
    wire::for_each_frame(all.size(), 7'000, [&](std::size_t begin, std::size_t end) {
      list.append(wire::slice(all, begin, end));
    });
    for (const std::size_t count : {0U, 10U, 100U, 20'000U}) {
      std::vector<std::size_t> indices{all.size() - 1, 0, 0};
      indices.resize(std::min(count, indices.size()));
      while (indices.size() < count) indices.push_back(random.below(all.size()));
      std::vector<Cell> expected(count);
      std::ranges::transform(indices, expected.begin(), [&](std::size_t at) { return all[at]; });
      EXPECT_TRUE(list.gather(indices) == expected) << count << " items, " << memory << " bytes";
    }
  }
}

TEST(LargeViews, EachRowIsOpenedWithItsOwnCellsOfItsOwnFilter) {
  std::string steps = "add other x\n";
  for (int batch = 0; batch < 7; ++batch)
    steps += concat("add a", batch, " s x\nadd b", batch, " s\nadd c", batch, " x\ncommit\n");
  for (const auto profile : {scheme::Profile::paper, scheme::Profile::repaired}) {
    crypto::SeededRandom random(1);
    const History history =
        make_history(workload_from(steps + "search s x"), update_policy_of(profile));
    const View view = run_history(history, profile, random).view;
    std::set<std::pair<std::uint32_t, bool>> cases;
    for (const SeenSearch& search : view.searches) {
      for (const SeenRow& row : search.rows) {
        const scheme::Cell d1 = row.probe.value_or(scheme::Probe{}).d1;
        EXPECT_EQ(crypto::sym_dec(row.opened, d1) == Cell{}, row.matches);
        cases.emplace(row.batch, row.matches);
      }
    }
    EXPECT_EQ(cases.size(), 14U);
  }
}

TEST(Spool, TheLastEntryAtAnAddressWins) {
  store::EntryTable table(std::make_shared<Spool>(0));
  table.append({{{.addr = {{1}}}, 1}, {{.addr = {{2}}}, 2}, {{.addr = {{1}}}, 3}});
  table.append({{{.addr = {{2}}}, 4}});
  const auto batch_at = [&](std::uint8_t addr) {
    return table.find({{addr}}).value_or(store::EntryRecord{}).batch;
  };
  EXPECT_EQ(batch_at(1), 3U);
  EXPECT_EQ(batch_at(2), 4U);
  EXPECT_FALSE(table.find({{3}}));
}

// Enough cells for the spool's file, and enough repeats for two shares.
// An address has two blocks, and each counts.
TEST(LargeViews, ARepeatIsFoundBetweenAnyTwoPlaces) {
  crypto::SeededRandom random(1);
  for (const std::size_t size : {2U, 16U, 17U, 35U}) {
    std::vector<SeenRow> rows(size);
    for (SeenRow& row : rows) row.saddr = random.draw<scheme::Address>();
    for (std::size_t second = 1; second < size; ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        View view{.searches = {{.rows = rows}}};
        view.searches[0].rows[second].saddr = rows[first].saddr;
        const Repeats expected{{{{Field::saddr, 0, first}, {Field::saddr, 0, second}}, 2}};
        ASSERT_TRUE(repeats_in(view, {}) == expected) << first << ", " << second << " of " << size;
      }
    }
  }
}

TEST(LargeViews, EveryRepeatIsCountedAmongThousandsOfThousands) {
  crypto::SeededRandom random(1);
  constexpr std::size_t kResent = 2'200'000;
  auto cells = random.draw_many<Cell>(kResent);
  View view{.updates = std::vector<SeenUpdate>(3)};
  view.updates[0].cells.append(cells);
  view.updates[1].cells.append(cells);
  view.updates[1].begin.r = random.draw<scheme::Nonce>();
  cells = random.draw_many<Cell>(100'000);
  view.updates[2].cells.append(cells);
  view.updates[2].begin.r = leading<scheme::Nonce>(cells.back());
  const Repeats expected{{{{Field::cell, 0}, {Field::cell, 1}}, kResent},
                         {{{Field::r, 2}, {Field::cell, 2}}, 1}};
  EXPECT_TRUE(repeats_in(view, {}) == expected);
}

TEST(LargeViews, OneEntryOutOfOrderShowsWhereverItIs) {
  crypto::SeededRandom random(1);
  auto addresses = random.draw_many<scheme::Address>(16'390);
  std::sort(addresses.begin(), addresses.end());
  for (const std::size_t swapped : {0U, 1U, 16'383U, 16'384U, 16'385U}) {
    std::vector<scheme::Entry> entries;
    entries.reserve(addresses.size());
    for (const scheme::Address& addr : addresses) entries.push_back({.addr = addr});
    if (swapped > 0) std::swap(entries[swapped - 1], entries[swapped]);
    View view{.updates = std::vector<SeenUpdate>(1)};
    view.updates[0].entries.append(entries);
    EXPECT_EQ(canonical_form(view, {}).updates[0].back(),
              swapped > 0 ? "unsorted entries" : "sorted entries");
  }
}

TEST(LargeViews, OnlyChangedCellsCountAsSamplesUnderPaper) {
  crypto::SeededRandom random(1);
  auto cells = random.draw_many<Cell>(40'000);
  View view{.param = {.profile = scheme::Profile::paper}, .updates = std::vector<SeenUpdate>(40)};
  for (SeenUpdate& update : view.updates) {
    update.begin.r = random.draw<scheme::Nonce>();
    update.cells.append(cells);
  }
  EXPECT_TRUE(test_randomness(view).findings.empty());
  for (std::size_t l = 39'000; l < cells.size(); ++l) cells[l][5] = 0;
  view.updates.emplace_back().cells.append(cells);
  EXPECT_EQ(test_randomness(view).findings.size(), 1U);
}

}  // namespace
}  // namespace espcks::audit
