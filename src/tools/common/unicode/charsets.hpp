#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Encodings by name.
namespace espcks {

inline constexpr const char* kAscii = "US-ASCII";
inline constexpr const char* kWestern = "windows-1252";

/// What a label means in WHATWG's Encoding standard, or else to ICU, or else "". Some stay open,
/// for the bytes to settle: `kAscii`, and "UTF-16" or "UTF-32" with no byte order.
std::string encoding_for_label(std::string_view label);

/// Throws if there is no such encoding.
void require_known_encoding(const std::string& encoding);

/// Whether every character takes more than one byte.
bool is_wide(const std::string& encoding);

enum class Faults : std::uint8_t { refuse, replace };

/// Nothing for an unknown encoding, or for a fault that is refused.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding,
                                   Faults faults);

}  // namespace espcks
