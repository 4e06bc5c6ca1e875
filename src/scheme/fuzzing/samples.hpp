#pragma once

#include "scheme/wire/message.hpp"

namespace espcks::audit {

/// One small message of each type, in the order of their numbers.
inline std::vector<wire::Message> sample_messages() {
  const scheme::Point g = crypto::power_of_g({{1}});
  const scheme::Parameters param{{{1}}, scheme::Profile::paper, 100};
  const wire::PieceName name{wire::Part::body, {{2}}, 3};
  return {wire::Hello{{{1}}},
          wire::State{param, true, 2, 3, 4, {{5}}, true, {{6}}},
          wire::Ok{},
          wire::Refusal{wire::Reason::forbidden, "no"},
          wire::Setup{param},
          wire::Begin{1, 2, 3, {{4}}},
          wire::Entries{{{{{1}}, {{2}}, {{3}}}}},
          wire::Counts{{scheme::Ecnt{{1}}}},
          wire::Cells{{scheme::Cell{{1}}, scheme::Cell{{2}}}},
          wire::Bits{{1, 2, 3}},
          wire::Commit{},
          scheme::Tokens{{{1}}, {scheme::FToken{{2}}}},
          scheme::Frequencies{{{{{1}}, {{2}}}}},
          scheme::Rows{{{{{1}}, {g, g}}}},
          scheme::Positions{{{1, {2, 3}}}},
          scheme::Probes{{{{{1}}, {{2}}, {3, 4}}}},
          scheme::Matches{{{1, {{2}}}}},
          wire::Pieces{{{name, true, {1, 2}}}},
          wire::Fetch{{name}},
          wire::Switch{{{1}}, 2}};
}

/// g, g^2 and so on.
inline std::vector<scheme::Point> first_points(std::size_t count) {
  std::vector<scheme::Point> points(count);
  std::uint8_t exponent = 0;
  std::ranges::generate(points, [&] { return crypto::power_of_g({{++exponent}}); });
  return points;
}

}  // namespace espcks::audit
