#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// Finds mail by its shape, since it often has no extension.
namespace espcks::documents {

/// Mail that was saved with a byte-order mark, in UTF-16 or with bare CRs, as plain bytes again.
/// Nothing if it needs no change.
std::optional<std::string> recoded_mail(std::string_view bytes);

/// The lower-case name of the header on this line, or "".
std::string header_name(std::string_view line);

/// People start notes with To, From and Subject too. Only programs write a Message-ID.
enum class IsMail : std::uint8_t { no, maybe, surely };
IsMail judge_headers(std::string_view text);

/// The message without a mailbox's "From " line, or the length and the flags of an .emlx file.
std::string_view without_envelope(std::string_view text);

/// The messages, each with its "From " line. None if the text does not start with such a line,
/// unless it `may_start_late`: then what comes before the first counts as a message.
std::vector<std::string_view> split_mbox(std::string_view text, bool may_start_late = false);

}  // namespace espcks::documents
