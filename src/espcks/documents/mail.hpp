#pragma once

#include "espcks/documents/encoding.hpp"

namespace espcks::documents {

struct Mail {
  /// The subject, the correspondents, the text parts and the attachments' names.
  Text text;
  std::size_t other_parts = 0;
};

/// Nothing if the headers cannot be parsed. `encoding` is for parts with no usable charset.
std::optional<Mail> read_mail(std::string_view message, const std::string& encoding);

}  // namespace espcks::documents
