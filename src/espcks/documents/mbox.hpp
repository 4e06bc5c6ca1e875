#pragma once

#include <optional>
#include <string>
#include <vector>

/// Finds mail by its shape, since it often has no extension.
namespace espcks::documents {

/// Mail that was saved with a byte-order mark, in UTF-16 or with bare CRs, as plain bytes again.
/// Nothing if it needs no change.
std::optional<std::string> recoded_mail(std::string_view bytes);

/// Whether the text starts with a block of mail headers.
bool looks_like_mail(std::string_view text);

/// The messages, each with its "From " line. None if the text does not start with such a line.
std::vector<std::string_view> split_mbox(std::string_view text);

}  // namespace espcks::documents
