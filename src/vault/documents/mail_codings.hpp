#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The codings that GMime gets wrong or lacks. Its base64 decoder stops at the first padding,
/// though many programs pad each line or each encoded word.
namespace espcks::documents {

/// Bytes in one charset, which is empty if nothing names it.
struct Labelled {
  std::string bytes;
  std::string charset;
};

/// Decodes =E9 or %E9, and reads an underscore as a blank.
std::string from_escapes(std::string_view text, char escape);

/// A header's value, with its encoded words (RFC 2047) decoded.
std::vector<Labelled> split_header(std::string_view raw);

/// Without each line break that a blank follows, and without that blank.
std::string unfolded(std::string_view text);

/// A header's value, without the folds that some programs put inside an encoded word.
std::string with_words_unfolded(std::string_view raw);

/// Decodes the start of a body, and leaves in `body` any plain footer that a list has added.
std::string take_base64(std::string_view& body);

/// Joins the lines of "format=flowed; delsp=yes" (RFC 3676), which may be broken inside a word.
std::string unwrapped(std::string_view text);

}  // namespace espcks::documents
