#pragma once

#include "support/bytes.hpp"

namespace espcks::audit {

/// A message, or a part of one, under the names of wire.md.
struct Decoded {
  enum class Form : std::uint8_t { bytes, number, truth, text, list, record };

  std::string_view name;
  std::string_view line;  // that computes it, or a page of the manual
  Form form = Form::record;
  std::string value;  // hex, for bytes
  std::vector<Decoded> parts;
};

/// Throws if the frame is malformed.
Decoded decoded(ByteView frame);

std::string shortened(const std::string& hex, bool is_whole);

/// A record's fields, with only the length of each list.
std::string in_one_line(const Decoded& record, bool is_whole);

}  // namespace espcks::audit
