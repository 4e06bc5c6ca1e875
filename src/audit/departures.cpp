#include "audit/departures.hpp"

#include "audit/field_names.hpp"
#include "scheme/base/text.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::wire;

/// Walks two messages of one type side by side. Each `walk` says whether its values are equal.
struct Walker {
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
    bool is_equal = true;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      is_equal &= walk(expected[i], received[i], name, item != 0 ? item : items_before + i + 1);
    }
    return is_equal;
  }

  template <Record Value>
  bool walk(const Value& expected, const Value& received, FieldName /*name*/,
            std::size_t item) const {
    [[maybe_unused]] const auto ours = Value::fields(expected);
    [[maybe_unused]] const auto theirs = Value::fields(received);
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      bool is_equal = true;
      // An item's first field says which item it is. If that differs, so will the rest.
      [[maybe_unused]] const auto goes_on = [&](std::size_t field, bool is_same) {
        is_equal &= is_same;
        return is_same || field > 0 || item == 0;
      };
      static_cast<void>(
          (goes_on(I, walk(std::get<I>(ours), std::get<I>(theirs), kFields<Value>[I], item)) &&
           ...));
      return is_equal;
    }(std::make_index_sequence<std::tuple_size_v<decltype(ours)>>());
  }
};

}  // namespace

Departure wrong_length(std::string_view message, std::string_view list, std::string_view line,
                       std::size_t expected, std::size_t received) {
  return {.message = message,
          .field = concat(list, " count"),
          .line = line,
          .expected = to_bytes(static_cast<std::uint32_t>(expected)),
          .received = to_bytes(static_cast<std::uint32_t>(received)),
          .remark = concat("there should be ", expected, ", and there are ", received)};
}

void Departures::begin_step(std::size_t number, std::string name, Phase phase) {
  step_ = number;
  step_name_ = std::move(name);
  phase_ = phase;
}

void Departures::note(Departure departure, const Explain& explain) {
  std::string topic = concat(departure.message, " ", departure.field);
  const auto known = std::ranges::find(findings_, topic, &Finding::topic);
  if (known != findings_.end()) {
    ++known->count;
    return;
  }
  if (explain) explain(departure);
  departure.step = step_;
  std::string evidence =
      concat(step_name_, ", ", departure.message,
             departure.item == 0 ? "" : concat(" item ", departure.item), ", ", departure.field,
             departure.remark.empty() ? "" : ": ", departure.remark);
  findings_.push_back({.kind = Kind::nonconforming,
                       .phase = phase_,
                       .evidence = std::move(evidence),
                       .topic = std::move(topic),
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
  const Walker walker{wire::name_of(expected), items_before,
                      [&](Departure departure) { note(std::move(departure), explain); }};
  return std::visit(
      [&]<class Type>(const Type& ours) {
        return walker.walk(ours, std::get<Type>(received), {}, 0);
      },
      expected);
}

bool Departures::compare_reply(ByteView request, ByteView expected, ByteView received) {
  if (std::ranges::equal(expected, received)) return true;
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
    remark += concat(reply == &ours ? "; ours says \"" : "; yours says \"",
                     std::exchange(refusal->text, {}).substr(0, 200), "\"");
  }
  return compare(ours, theirs, [&](Departure& departure) { departure.add_remark(remark); });
}

}  // namespace espcks::audit
