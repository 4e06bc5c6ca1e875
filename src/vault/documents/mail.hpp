#pragma once

#include "tools/common/unicode/encoding.hpp"

namespace espcks::documents {

struct Mail {
  /// The headers that people write, the text parts and the attachments' names.
  Text text;
  std::size_t other_parts = 0;
  bool has_unread_markup = false;
  /// Why some of it could not be read as mail, or "".
  std::string fault;
};

/// `encoding` is for parts with no usable charset.
Mail read_mail(std::string_view message, const std::string& encoding);

}  // namespace espcks::documents
