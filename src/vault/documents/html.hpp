#pragma once

#include <string>
#include <string_view>

namespace espcks::documents {

bool looks_like_html(std::string_view text);

/// The charset that a page names for itself, if ICU knows it; otherwise "".
std::string declared_charset(std::string_view bytes);

/// All the text that a browser could show, whatever the style sheets say.
std::string visible_text(std::string_view utf8);

}  // namespace espcks::documents
