#pragma once

#include "audit/finding.hpp"
#include "scheme/blocks/messages.hpp"

namespace espcks::audit {

/// How a kind of finding comes about.
struct Mechanism {
  std::string_view title;
  std::string_view explanation;
};

Mechanism mechanism_of(Kind kind, scheme::Profile profile);

/// The pictures of its first case. They are empty if the evidence already shows every value.
Pictures pictures_of(const Finding& finding);

}  // namespace espcks::audit
