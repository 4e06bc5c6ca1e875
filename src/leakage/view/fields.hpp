#pragma once

#include "leakage/view/view.hpp"

/// Every value in a view that is meant to look random.
namespace espcks::audit {

enum class Field : std::uint8_t {
  r,
  addr,
  val,
  alpha,
  ecnt,
  cell,
  // From here on, of searches.
  ftoken,
  masked_count,  // ecnt - ftoken
  saddr,
  xtoken,
  xtag,
  d0,
  d1,
  opened,  // the K_0' of SHVE.Query
};

/// ecnt - ftoken, which the server can work out.
Bytes masked_count_of(scheme::Frequency found);

std::string_view name_of(Field field);
inline Phase phase_of(Field field) { return field < Field::ftoken ? Phase::update : Phase::search; }

/// Where a value stands in a view. Its index within a sorted or shuffled list is left out, since
/// that differs from one run to the next.
struct Place {
  Field field = Field::r;
  std::size_t step = 0;  // a batch, or a search
  std::size_t row = 0;

  auto operator<=>(const Place&) const = default;
};

std::string describe(const Place& place);
/// Lists up to `most` of them.
std::string describe(const std::vector<Place>& places, std::size_t most);

/// `values` holds one or more values of `width` bytes each.
using FieldVisitor = std::function<void(const Place& place, ByteView values, std::size_t width)>;
void for_each_field(const View& view, const FieldVisitor& visit);

}  // namespace espcks::audit
