#pragma once

#include "leakage/finding.hpp"
#include "scheme/blocks/messages.hpp"

namespace espcks::audit {

/// How a kind of finding comes about.
struct Mechanism {
  FindingKind kind = FindingKind::wrong_answer;
  std::string_view title;
  std::string_view explanation;
};

Mechanism mechanism_of(FindingKind kind, scheme::Profile profile);

}  // namespace espcks::audit
