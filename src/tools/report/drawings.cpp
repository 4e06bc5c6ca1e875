#include "tools/report/drawings.hpp"

#include "scheme/blocks/bloom.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Position;

constexpr std::size_t kBoxes = 10;
constexpr std::size_t kTagsDrawn = 4;

/// One batch's filter, as far as the server can read it.
class FilterReader {
 public:
  FilterReader(const View& view, std::size_t batch)
      : setup_(view.updates.front().cells),
        update_(view.updates[batch]),
        batch_(batch),
        m_(update_.bits.empty() ? static_cast<Position>(update_.cells.size())
                                : scheme::filter_size(view.param.capacity)) {}

  [[nodiscard]] Position size() const { return m_; }
  [[nodiscard]] bool is_readable() const { return !update_.bits.empty() || !setup_.empty(); }

  [[nodiscard]] bool is_set(Position l) const {
    if (!update_.bits.empty()) return (update_.bits[l / 8] >> (l % 8) & 1) != 0;
    return !setup_.empty() && setup_[l] != update_.cells[l];
  }

  [[nodiscard]] std::size_t count_set(const scheme::Point& xtag) const {
    const auto is_one = [&](Position l) { return is_set(l); };
    return static_cast<std::size_t>(
        std::ranges::count_if(scheme::hash_positions(xtag, m_), is_one));
  }

  /// Shows how the bit at each position follows from the cells.
  [[nodiscard]] std::vector<PictureRow> draw(std::span<const Position> positions) const {
    PictureRow numbers{"position"};
    PictureRow before{"Setup's cell"};
    PictureRow after{concat("batch ", batch_, "'s cell")};
    PictureRow bits{"so the bit is"};
    for (const Position l : positions) {
      numbers.boxes.push_back({concat(l)});
      bits.boxes.push_back({is_readable() ? concat(is_set(l) ? 1 : 0) : "?"});
      if (update_.cells.empty()) continue;
      before.boxes.push_back({setup_.empty() ? "none" : short_hex(setup_[l])});
      after.boxes.push_back({short_hex(update_.cells[l]), is_set(l)});
    }
    if (update_.cells.empty()) return {numbers, bits};
    return {numbers, before, after, bits};
  }

 private:
  const SpooledList<scheme::Cell>& setup_;
  const SeenUpdate& update_;
  std::size_t batch_;
  Position m_;
};

const SeenRow& row_at(const View& view, RowIndex index) {
  return view.searches[index.search].rows[index.row];
}

std::string cross_tag_caption(const View& view, RowIndex index, std::size_t slot) {
  const ByteView xtag = row_at(view, index).xtags[slot];
  return concat("Row ", index.row + 1, ", cross-tag ", slot + 1,
                ": xtoken^alpha = ", to_hex(xtag.first(4)), "..");
}

/// The marked values of a list, as many of the others as there is room for, and then the number of
/// those that are left out.
PictureRow draw_list(std::string label, const auto& values, const auto& is_marked) {
  constexpr std::size_t kMostValues = kBoxes - 1;
  const auto marked = static_cast<std::size_t>(std::ranges::count_if(values, is_marked));
  std::size_t room_for_others = kMostValues - std::min(marked, kMostValues);
  PictureRow row{std::move(label)};
  for (const auto& value : values) {
    if (row.boxes.size() == kMostValues) break;
    if (!is_marked(value)) {
      if (room_for_others == 0) continue;
      --room_for_others;
    }
    row.boxes.push_back({short_hex(value), is_marked(value)});
  }
  const std::size_t left_out = values.size() - row.boxes.size();
  if (left_out > 0) row.boxes.push_back({concat("+", left_out)});
  if (values.empty()) row.boxes.push_back({"none"});
  return row;
}

PictureRow draw_list(std::string label, const auto& values) {
  return draw_list(std::move(label), values, [](const auto& /*value*/) { return false; });
}

/// Two lists, with the values marked that both have.
template <class Value>
Pictures draw_shared(const char* caption, std::string label, const std::vector<Value>& values,
                     std::string other_label, const std::vector<Value>& others) {
  const auto is_in_both = [&](const Value& value) {
    return std::ranges::count(values, value) > 0 && std::ranges::count(others, value) > 0;
  };
  return {{caption,
           {draw_list(std::move(label), values, is_in_both),
            draw_list(std::move(other_label), others, is_in_both)}}};
}

std::vector<scheme::FToken> all_tokens_of(const SeenSearch& search) {
  std::vector<scheme::FToken> all = search.ftokens;
  for (const auto& round : search.overtaken)
    all.insert(all.end(), round.ftokens.begin(), round.ftokens.end());
  return all;
}

/// The positions around the first bit that is set.
Pictures picture_of(const fact::FilterLoad& load, const View& view) {
  const FilterReader filter(view, load.batch);
  Position first_set = 0;
  while (!filter.is_set(first_set)) ++first_set;
  std::vector<Position> positions;
  for (Position l = first_set - std::min(first_set, 3U);
       l < filter.size() && positions.size() < kBoxes; ++l) {
    positions.push_back(l);
  }
  return {{concat("Some of the filter's ", filter.size(), " positions."), filter.draw(positions)}};
}

Pictures picture_of(const fact::XTermsHeld& count, const View& view) {
  return draw_cross_tags(view, view.searches[count.row.search].after_batch, count.row);
}

/// The bits of the row's first cross-tag that this batch completed.
Pictures picture_of(const fact::LaterAdded& link, const View& view) {
  const SeenRow& row = row_at(view, link.row);
  const FilterReader before(view, link.batch - 1);
  const FilterReader after(view, link.batch);
  for (std::size_t slot = 0; slot < row.xtags.size(); ++slot) {
    const std::size_t were_set = before.count_set(row.xtags[slot]);
    if (were_set == scheme::kHashes || after.count_set(row.xtags[slot]) < scheme::kHashes) continue;
    PictureRow positions{"position"};
    PictureRow bits_before{concat("bit after batch ", link.batch - 1)};
    PictureRow bits_after{concat("bit after batch ", link.batch)};
    for (const Position l : scheme::hash_positions(row.xtags[slot], after.size())) {
      positions.boxes.push_back({concat(l)});
      bits_before.boxes.push_back({before.is_set(l) ? "1" : "0"});
      bits_after.boxes.push_back({"1", !before.is_set(l)});
    }
    return {{concat(cross_tag_caption(view, link.row, slot), ", kept from search ",
                    link.row.search + 1, ". ", were_set, " of its bits were set, and now all are."),
             {positions, bits_before, bits_after}}};
  }
  return {};
}

Pictures picture_of(const fact::SharedTerms& shared, const View& view) {
  return draw_shared("The ftokens of round 1. The marked ones are equal.",
                     concat("search ", shared.earlier_search + 1),
                     all_tokens_of(view.searches[shared.earlier_search]),
                     concat("search ", shared.search + 1),
                     all_tokens_of(view.searches[shared.search]));
}

Pictures picture_of(const fact::AbsentTerms& absent, const View& view) {
  const SeenSearch& search = view.searches[absent.search];
  const auto is_absent = [&](const scheme::FToken& token) {
    return std::ranges::count(search.found, token, &scheme::Frequency::ftoken) == 0;
  };
  return {{"No item of C starts as the marked ftokens do.",
           {draw_list("T", search.ftokens, is_absent),
            draw_list("C", view.updates[search.after_batch].ecnts)}}};
}

Pictures picture_of(const fact::SameCrossTag& repeat, const View& view) {
  const auto label = [](RowIndex index) {
    return concat("search ", index.search + 1, ", row ", index.row + 1);
  };
  return draw_shared("Each xtoken^alpha of two rows. The marked ones are equal.",
                     label(repeat.earlier_row), row_at(view, repeat.earlier_row).xtags,
                     label(repeat.row), row_at(view, repeat.row).xtags);
}

/// The results of the ten rows among which this one is.
Pictures picture_of(const fact::RowMatches& match, const View& view) {
  const std::vector<SeenRow>& rows = view.searches[match.row.search].rows;
  const std::size_t first = match.row.row / kBoxes * kBoxes;
  PictureRow numbers{"row"};
  PictureRow batches{"batch"};
  PictureRow results{"SHVE.Query"};
  for (std::size_t j = first; j < std::min(rows.size(), first + kBoxes); ++j) {
    numbers.boxes.push_back({concat(j + 1)});
    batches.boxes.push_back({concat(rows[j].batch)});
    results.boxes.push_back({rows[j].matches ? "true" : "false", j == match.row.row});
  }
  return {{"The server gets a result for every row, whether or not it is in the answer.",
           {numbers, batches, results}}};
}

Pictures picture_of(const fact::BatchSize& size, const View& view) {
  const std::size_t shown = std::min(size.triples, kBoxes - 1);
  PictureRow addresses{"addr"};
  for (const auto& entry : view.updates[size.batch].entries.slice(0, shown)) {
    addresses.boxes.push_back({short_hex(entry.addr)});
  }
  if (size.triples > shown) addresses.boxes.push_back({concat("+", size.triples - shown)});
  return {{"The batch has one entry for each triple.", {addresses}}};
}

Pictures picture_of(const fact::VocabularySize& size, const View& view) {
  return {{"C has one item for each keyword so far.",
           {draw_list("C before", view.updates[size.batch - 1].ecnts),
            draw_list("C after", view.updates[size.batch].ecnts)}}};
}

Pictures picture_of(const fact::QuerySize& size, const View& view) {
  const SeenSearch& search = view.searches[size.search];
  if (search.rows.empty()) {
    return {{"T has one ftoken for each keyword.", {draw_list("T", search.ftokens)}}};
  }
  return {{"A row has one xtoken for each keyword but the s-term.",
           {draw_list("row 1", search.rows[0].xtokens)}}};
}

/// The ten entries of the upload among which the row's is.
Pictures picture_of(const fact::PlaceInBatch& place, const View& view) {
  const SeenRow& row = row_at(view, place.row);
  const auto& entries = view.updates[row.batch].entries;
  PictureRow numbers{"entry"};
  PictureRow addresses{"addr"};
  const std::size_t first = place.entry / kBoxes * kBoxes;
  for (std::size_t i = first; i < std::min(entries.size(), first + kBoxes); ++i) {
    numbers.boxes.push_back({concat(i + 1)});
    addresses.boxes.push_back({short_hex(entries[i].addr), i == place.entry});
  }
  return {{concat("Batch ", row.batch, " as it was sent. The search asks for the marked address."),
           {numbers, addresses}}};
}

Pictures picture_of(const fact::RowsKeepOrder& order, const View& /*view*/) {
  return {{"Pairs of rows whose entries were sent in their order.",
           {{"Seen", {{concat(order.in_order), true}}},
            {"By chance, about", {{concat(order.pairs / 2)}}}}}};
}

Pictures picture_of(const auto& /*other_fact*/, const View& /*view*/) { return {}; }

}  // namespace

Pictures draw_cross_tags(const View& view, std::size_t batch, RowIndex row) {
  const std::vector<scheme::Point>& xtags = row_at(view, row).xtags;
  const FilterReader filter(view, batch);
  Pictures pictures;
  for (std::size_t slot = 0; slot < std::min(xtags.size(), kTagsDrawn); ++slot) {
    const std::size_t set = filter.count_set(xtags[slot]);
    const std::string result =
        filter.is_readable() ? concat(set, " of its ", scheme::kHashes, " bits are 1, so the row ",
                                      set == scheme::kHashes ? "holds" : "lacks", " this x-term.")
                             : "Its cells do not show its bits.";
    pictures.push_back({concat(cross_tag_caption(view, row, slot), " ", result),
                        filter.draw(scheme::hash_positions(xtags[slot], filter.size()))});
  }
  if (xtags.size() > kTagsDrawn) {
    pictures.push_back({concat("The same goes for its other ", xtags.size() - kTagsDrawn, ".")});
  }
  return pictures;
}

Pictures draw(const Fact& fact, const View& view) {
  return std::visit([&](const auto& known) { return picture_of(known, view); }, fact);
}

}  // namespace espcks::audit
