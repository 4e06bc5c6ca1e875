#pragma once

#include "scheme/blocks/messages.hpp"

namespace espcks::audit {

inline constexpr std::array kProfiles{scheme::Profile::paper, scheme::Profile::repaired,
                                      scheme::Profile::odxt};

constexpr std::string_view name_of(scheme::Profile profile) {
  return std::array{"paper", "repaired", "odxt"}.at(static_cast<std::size_t>(profile));
}

}  // namespace espcks::audit
