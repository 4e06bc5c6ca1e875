#include "audit/seen/drawings.hpp"

#include "scheme/base/text.hpp"
#include "scheme/blocks/bloom.hpp"

namespace espcks::audit {
namespace {

using About = Fact::About;
using scheme::Position;

constexpr std::size_t kBoxes = 10;
constexpr std::size_t kTagsDrawn = 4;

/// One batch's filter, as far as the server can read it.
class Reading {
 public:
  Reading(const View& view, std::size_t batch)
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

  [[nodiscard]] std::vector<Strip> at(std::span<const Position> positions) const {
    std::vector<Strip> strips{
        {"position"}, {"Setup's cell"}, {concat("batch ", batch_, "'s cell")}, {"so the bit is"}};
    for (const Position l : positions) {
      strips[0].boxes.push_back({concat(l)});
      strips[3].boxes.push_back({is_readable() ? concat(is_set(l) ? 1 : 0) : "?"});
      if (update_.cells.empty()) continue;
      strips[1].boxes.push_back({setup_.empty() ? "none" : glimpse(setup_[l])});
      strips[2].boxes.push_back({glimpse(update_.cells[l]), is_set(l)});
    }
    std::erase_if(strips, [](const Strip& strip) { return strip.boxes.empty(); });
    return strips;
  }

 private:
  const SpooledList<scheme::Cell>& setup_;
  const SeenUpdate& update_;
  std::size_t batch_;
  Position m_;
};

std::string tag_of(const SeenRow& row, std::size_t j, std::size_t slot) {
  return concat("Row ", j + 1, ", cross-tag ", slot + 1,
                ": xtoken^alpha = ", to_hex(ByteView(row.xtags[slot]).first(4)), "..");
}

Pictures draw_bits(const View& view, std::size_t batch) {
  const Reading filter(view, batch);
  Position first = 0;
  while (!filter.is_set(first)) ++first;
  std::vector<Position> positions;
  for (Position l = first - std::min(first, 3U); l < filter.size() && positions.size() < kBoxes;
       ++l) {
    positions.push_back(l);
  }
  return {{concat("Some of the filter's ", filter.size(), " positions."), filter.at(positions)}};
}

Pictures draw_link(const View& view, const Fact& fact) {
  const SeenRow& row = view.searches[fact.step].rows[fact.row];
  const Reading before(view, fact.value - 1);
  const Reading after(view, fact.value);
  for (std::size_t slot = 0; slot < row.xtags.size(); ++slot) {
    const std::size_t were_set = before.count_set(row.xtags[slot]);
    if (were_set == scheme::kHashes || after.count_set(row.xtags[slot]) < scheme::kHashes) continue;
    std::vector<Strip> strips{{"position"},
                              {concat("bit after batch ", fact.value - 1)},
                              {concat("bit after batch ", fact.value)}};
    for (const Position l : scheme::hash_positions(row.xtags[slot], after.size())) {
      strips[0].boxes.push_back({concat(l)});
      strips[1].boxes.push_back({before.is_set(l) ? "1" : "0"});
      strips[2].boxes.push_back({"1", !before.is_set(l)});
    }
    return {{concat(tag_of(row, fact.row, slot), ", kept from search ", fact.step + 1, ". ",
                    were_set, " of its bits were set, and now all are."),
             strips}};
  }
  return {};
}

/// The telling values of a list, and as many of the others as there is room for.
Strip strip_of(std::string label, const auto& values, const auto& is_telling) {
  const auto telling = static_cast<std::size_t>(std::ranges::count_if(values, is_telling));
  std::size_t room = kBoxes - 1 - std::min(telling, kBoxes - 1);
  Strip strip{std::move(label)};
  for (const auto& value : values) {
    if (strip.boxes.size() == kBoxes - 1) break;
    if (!is_telling(value) && room == 0) continue;
    room -= is_telling(value) ? 0U : 1U;
    strip.boxes.push_back({glimpse(value), is_telling(value)});
  }
  const std::size_t left = values.size() - strip.boxes.size();
  if (left > 0 || values.empty()) strip.boxes.push_back({left > 0 ? concat("+", left) : "none"});
  return strip;
}

Strip strip_of(std::string label, const auto& values) {
  return strip_of(std::move(label), values, [](const auto& /*value*/) { return false; });
}

template <class Value>
Pictures draw_shared(const char* caption, std::string label, const std::vector<Value>& values,
                     std::string other_label, const std::vector<Value>& others) {
  const auto is_in_both = [&](const Value& value) {
    return std::ranges::count(values, value) > 0 && std::ranges::count(others, value) > 0;
  };
  return {{caption,
           {strip_of(std::move(label), values, is_in_both),
            strip_of(std::move(other_label), others, is_in_both)}}};
}

std::vector<scheme::FToken> tokens_of(const SeenSearch& search) {
  std::vector<scheme::FToken> all = search.ftokens;
  for (const auto& round : search.overtaken)
    all.insert(all.end(), round.ftokens.begin(), round.ftokens.end());
  return all;
}

Pictures draw_update(const Fact& fact, const View& view) {
  const SeenUpdate& update = view.updates[fact.step];
  if (fact.about == About::filter_load) return draw_bits(view, fact.step);
  if (fact.about == About::vocabulary) {
    return {{"C has one item for each keyword so far.",
             {strip_of("C before", view.updates[fact.step - 1].ecnts),
              strip_of("C after", update.ecnts)}}};
  }
  Strip strip{"addr"};
  for (const auto& entry : update.entries.slice(0, std::min(fact.value, kBoxes - 1))) {
    strip.boxes.push_back({glimpse(entry.addr)});
  }
  if (fact.value >= kBoxes) strip.boxes.push_back({concat("+", fact.value - strip.boxes.size())});
  return {{"The batch has one entry for each triple.", {strip}}};
}

Pictures draw_matches(const SeenSearch& search, std::size_t row) {
  std::vector<Strip> strips{{"row"}, {"batch"}, {"SHVE.Query"}};
  for (std::size_t j = row / kBoxes * kBoxes; j < search.rows.size() && j / kBoxes == row / kBoxes;
       ++j) {
    strips[0].boxes.push_back({concat(j + 1)});
    strips[1].boxes.push_back({concat(search.rows[j].batch)});
    strips[2].boxes.push_back({search.rows[j].matches ? "true" : "false", j == row});
  }
  return {{"The server gets a result for every row, whether or not it is in the answer.", strips}};
}

}  // namespace

Pictures draw_cross_tags(const View& view, std::size_t batch, std::size_t search, std::size_t row) {
  const SeenRow& seen = view.searches[search].rows[row];
  const Reading filter(view, batch);
  Pictures pictures;
  for (std::size_t slot = 0; slot < std::min(seen.xtags.size(), kTagsDrawn); ++slot) {
    const std::size_t set = filter.count_set(seen.xtags[slot]);
    const std::string result =
        filter.is_readable() ? concat(set, " of its ", scheme::kHashes, " bits are 1, so the row ",
                                      set == scheme::kHashes ? "holds" : "lacks", " this x-term.")
                             : "Its cells do not show its bits.";
    pictures.push_back({concat(tag_of(seen, row, slot), " ", result),
                        filter.at(scheme::hash_positions(seen.xtags[slot], filter.size()))});
  }
  if (seen.xtags.size() > kTagsDrawn) {
    pictures.push_back(
        {concat("The same goes for its other ", seen.xtags.size() - kTagsDrawn, ".")});
  }
  return pictures;
}

Pictures draw(const Fact& fact, const View& view) {
  if (fact.about == About::later_added) return draw_link(view, fact);
  if (phase_of(fact) == Phase::update) return draw_update(fact, view);
  const SeenSearch& search = view.searches[fact.step];
  const SeenSearch& other = view.searches[fact.other_step];
  const auto name = [](std::size_t s) { return concat("search ", s + 1); };
  const auto is_absent = [&](const scheme::FToken& token) {
    return std::ranges::count(search.found, token, &scheme::Frequency::ftoken) == 0;
  };
  switch (fact.about) {
    case About::x_terms_held: return draw_cross_tags(view, search.after_batch, fact.step, fact.row);
    case About::row_matches: return draw_matches(search, fact.row);
    case About::shared_terms:
      return draw_shared("The ftokens of round 1. The marked ones are equal.",
                         name(fact.other_step), tokens_of(other), name(fact.step),
                         tokens_of(search));
    case About::same_cross_tag:
      return draw_shared("Each xtoken^alpha of two rows. The marked ones are equal.",
                         concat(name(fact.other_step), ", row ", fact.other_row + 1),
                         other.rows[fact.other_row].xtags,
                         concat(name(fact.step), ", row ", fact.row + 1),
                         search.rows[fact.row].xtags);
    case About::absent_terms:
      return {{"No item of C starts as the marked ftokens do.",
               {strip_of("T", search.ftokens, is_absent),
                strip_of("C", view.updates[search.after_batch].ecnts)}}};
    default:
      if (search.rows.empty())
        return {{"T has one ftoken for each keyword.", {strip_of("T", search.ftokens)}}};
      return {{"A row has one xtoken for each keyword but the s-term.",
               {strip_of("row 1", search.rows[0].xtokens)}}};
  }
}

}  // namespace espcks::audit
