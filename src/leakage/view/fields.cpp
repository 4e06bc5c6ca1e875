#include "leakage/view/fields.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

template <class Value>
void visit_all(const FieldVisitor& visit, const Place& place, const std::vector<Value>& values) {
  visit(place, bytes_of(values), sizeof(Value));
}

void visit_one(const FieldVisitor& visit, const Place& place, ByteView value) {
  visit(place, value, value.size());
}

void visit_search(const FieldVisitor& visit, std::size_t s, const SeenSearch& search) {
  for (const auto& round : search.overtaken) visit_all(visit, {Field::ftoken, s}, round.ftokens);
  visit_all(visit, {Field::ftoken, s}, search.ftokens);
  for (const scheme::Frequency& found : search.found)
    visit_one(visit, {Field::masked_count, s}, masked_count_of(found));
  for (std::size_t j = 0; j < search.rows.size(); ++j) {
    const SeenRow& row = search.rows[j];
    visit_one(visit, {Field::saddr, s, j}, row.saddr);
    visit_all(visit, {Field::xtoken, s, j}, row.xtokens);
    visit_all(visit, {Field::xtag, s, j}, row.xtags);
    if (!row.probe) continue;
    visit_one(visit, {Field::d0, s, j}, row.probe->d0);
    visit_one(visit, {Field::d1, s, j}, row.probe->d1);
    visit_one(visit, {Field::opened, s, j}, row.opened);
  }
}

}  // namespace

Bytes masked_count_of(scheme::Frequency found) {
  const auto low = std::span(found.ecnt).last<32>();
  crypto::subtract_mod_2_256(low, std::span(found.ftoken).last<32>());
  return {low.begin(), low.end()};
}

std::string_view name_of(Field field) {
  constexpr std::array kNames{"r",      "addr",          "val",   "alpha",  "ecnt", "cell",
                              "ftoken", "ecnt - ftoken", "saddr", "xtoken", "xtag", "d0",
                              "d1",     "K_0'"};
  return kNames.at(static_cast<std::size_t>(field));
}

std::string describe(const Place& place) {
  const std::string_view field = name_of(place.field);
  if (phase_of(place.field) == Phase::update) {
    return place.step == 0 ? concat(field, " of Setup") : concat(field, " of batch ", place.step);
  }
  const std::string row = place.field >= Field::saddr ? concat("row ", place.row + 1, " of ") : "";
  return concat(field, " of ", row, "search ", place.step + 1);
}

std::string describe(const std::vector<Place>& places, std::size_t most) {
  return listed(places, [](const Place& place) { return describe(place); }, most);
}

void for_each_field(const View& view, const FieldVisitor& visit) {
  for (std::size_t batch = 0; batch < view.updates.size(); ++batch) {
    const SeenUpdate& update = view.updates[batch];
    if (batch > 0) visit_one(visit, {Field::r, batch}, update.begin.r);
    const auto visit_column = [&](Field field, auto member) {
      update.entries.for_each_slice([&](std::size_t /*begin*/, const auto& entries) {
        for (const auto& entry : entries) visit_one(visit, {field, batch}, entry.*member);
      });
    };
    visit_column(Field::addr, &scheme::Entry::addr);
    visit_column(Field::val, &scheme::Entry::val);
    visit_column(Field::alpha, &scheme::Entry::alpha);
    visit_all(visit, {Field::ecnt, batch}, update.ecnts);
    update.cells.for_each_slice([&](std::size_t /*begin*/, const auto& cells) {
      visit_all(visit, {Field::cell, batch}, cells);
    });
  }
  for (std::size_t s = 0; s < view.searches.size(); ++s) visit_search(visit, s, view.searches[s]);
}

}  // namespace espcks::audit
