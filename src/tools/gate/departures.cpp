#include "tools/gate/departures.hpp"

#include <set>

#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "tools/report/field_names.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::wire;

std::multiset<Bytes> sorted_bytes_of(const auto& list) {
  std::multiset<Bytes> items;
  for (const auto& item : list) items.insert(to_bytes(item));
  return items;
}

/// Walks two messages of one type side by side. Each `walk` says whether its values are equal.
/// An item is the number, from 1, of the list's item that a value is part of, or 0 outside a list.
struct FieldWalker {
  std::string_view message;
  std::size_t items_before = 0;
  std::function<void(Departure)> note;

  template <class Value>
  bool walk(const Value& expected, const Value& received, FieldName name, std::size_t item) const {
    if (expected == received) return true;
    note({message, item, std::string(name.field), name.line, to_bytes(expected),
          to_bytes(received)});
    return false;
  }

  template <class Item>
  bool walk(const std::vector<Item>& expected, const std::vector<Item>& received, FieldName name,
            std::size_t item) const {
    if (expected.size() != received.size()) {
      Departure departure =
          wrong_length(message, name.field, name.line, expected.size(), received.size());
      departure.item = item;
      note(std::move(departure));
      return false;
    }
    if (to_bytes(expected) == to_bytes(received)) return true;
    FieldWalker of_items = *this;
    if (sorted_bytes_of(expected) == sorted_bytes_of(received)) {
      of_items.note = [this](Departure departure) {
        departure.add_remark("the list has the right items in another order");
        note(std::move(departure));
      };
    }
    bool is_equal = true;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      // A list within an item, such as a row's xtokens, is reported under that item's number.
      const std::size_t outer_item = item != 0 ? item : items_before + i + 1;
      is_equal &= of_items.walk(expected[i], received[i], name, outer_item);
    }
    return is_equal;
  }

  template <Record Value>
  bool walk(const Value& expected, const Value& received, FieldName /*name*/,
            std::size_t item) const {
    return walk_fields<Value, 0>(expected, received, item);
  }

  /// Walks a record's fields from number `First` on.
  template <class Value, std::size_t First>
  bool walk_fields(const Value& expected, const Value& received, std::size_t item) const {
    if constexpr (First == std::tuple_size_v<decltype(Value::fields(expected))>) {
      return true;
    } else {
      const bool is_equal =
          walk(std::get<First>(Value::fields(expected)), std::get<First>(Value::fields(received)),
               kFields<Value>[First], item);
      // An item's first field says which item it is. If that differs, so will the rest.
      const bool is_another_item = !is_equal && First == 0 && item != 0;
      if (is_another_item) return false;
      return walk_fields<Value, First + 1>(expected, received, item) && is_equal;
    }
  }
};

}  // namespace

Bytes first_bytes(ByteView value) {
  value = value.first(std::min<std::size_t>(value.size(), 64));
  return {value.begin(), value.end()};
}

Departure wrong_length(std::string_view message, std::string_view list, std::string_view line,
                       std::size_t expected, std::size_t received) {
  return {.message = message,
          .field = concat(list, " count"),
          .line = line,
          .expected = to_bytes(static_cast<std::uint32_t>(expected)),
          .received = to_bytes(static_cast<std::uint32_t>(received)),
          .remark = concat("there should be ", expected, ", and there are ", received)};
}

std::string cause_of(const Refusal& ours) {
  if (ours.reason == Reason::other_vault) return "it names an index that the server does not have";
  if (ours.reason == Reason::stale_owner) return "it has a wrong batch number or r";
  return ours.text.substr(0, ours.text.find(';'));
}

Outcome with_place(Outcome failure, std::string_view place) {
  const char* subject = ": ";
  if (failure.blamed == Outcome::Party::client) subject = ", the client command ";
  if (failure.blamed == Outcome::Party::server) subject = ", the server command ";
  failure.why_stopped = concat(place, subject, failure.why_stopped);
  return failure;
}

Outcome Departures::outcome_of(Outcome failure) const {
  const bool has_ended = failure.ending == Ending::died || failure.ending == Ending::gave_up;
  if (has_ended && has_findings()) failure.ending = Ending::departed;
  return with_place(std::move(failure), "in " + step_name_);
}

void Departures::begin_step(std::size_t number, std::string name, Phase phase) {
  step_ = number;
  step_name_ = std::move(name);
  phase_ = phase;
}

void Departures::note(Departure departure, const Explain& explain) {
  // `explain` may rename the field, so findings are looked up by the name that they came with.
  const auto [known, is_new] =
      finding_of_field_.try_emplace({departure.message, departure.field}, findings_.size());
  if (!is_new) {
    ++findings_[known->second].count;
    return;
  }
  if (explain) explain(departure);
  departure.step = step_;
  std::string evidence =
      concat(step_name_, ", ", departure.message,
             departure.item == 0 ? "" : concat(" item ", departure.item), ", ", departure.field,
             departure.remark.empty() ? "" : ": ", departure.remark);
  findings_.push_back({.kind = FindingKind::nonconforming,
                       .phase = phase_,
                       .evidence = std::move(evidence),
                       .departure = std::move(departure)});
}

bool Departures::compare(const Message& expected, const Message& received, const Explain& explain,
                         std::size_t items_before) {
  if (expected.index() != received.index()) {
    note({.message = wire::name_of(expected),
          .field = "type",
          .expected = {static_cast<std::uint8_t>(expected.index())},
          .received = {static_cast<std::uint8_t>(received.index())},
          .remark = concat("expected ", wire::name_of(expected), " and received ",
                           wire::name_of(received))},
         explain);
    return false;
  }
  const FieldWalker walker{wire::name_of(expected), items_before,
                           [&](Departure departure) { note(std::move(departure), explain); }};
  return std::visit(
      [&]<class Type>(const Type& ours) {
        return walker.walk(ours, std::get<Type>(received), {}, 0);
      },
      expected);
}

bool Departures::compare_reply(ByteView request, ByteView expected, ByteView received) {
  if (std::ranges::equal(expected, received)) return true;
  // A conversation that is not a history has no steps of one phase, so the request decides.
  if (!wire::is<Hello>(request))
    phase_ = wire::is<scheme::Tokens, scheme::Rows, scheme::Probes>(request) ? Phase::search
                                                                             : Phase::update;
  Message ours = decode(expected);
  Message theirs;
  std::string remark = concat("in reply to ", type_name(request));
  try {
    theirs = decode(received);
  } catch (const Error& error) {
    note({.message = wire::name_of(ours),
          .field = "encoding",
          .expected = first_bytes(expected),
          .received = first_bytes(received),
          .remark = concat(remark, "; ", error.what())});
    return false;
  }
  for (Message* reply : {&ours, &theirs}) {
    auto* refusal = std::get_if<Refusal>(reply);
    if (refusal == nullptr) continue;
    remark += reply == &ours ? "; it must be refused, since " + cause_of(*refusal)
                             : concat("; yours says \"", refusal->text.substr(0, 200), "\"");
    refusal->text.clear();
  }
  return compare(ours, theirs, [&](Departure& departure) { departure.add_remark(remark); });
}

}  // namespace espcks::audit
