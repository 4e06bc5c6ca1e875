#pragma once

#include <string>
#include <string_view>

namespace espcks::documents {

bool looks_like_html(std::string_view text);

/// The charset that a page names for itself, if ICU knows it; otherwise "".
std::string declared_charset(std::string_view bytes);

/// The text outside tags, comments, scripts and styles. Style sheets are not applied.
std::string visible_text(std::string_view utf8);

}  // namespace espcks::documents
