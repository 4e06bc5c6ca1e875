#include "vault/documents/mail.hpp"

#include <gmime/gmime.h>

#include <algorithm>
#include <array>
#include <memory>
#include <set>
#include <utility>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "tools/common/unicode/charsets.hpp"
#include "vault/documents/hidden_words.hpp"
#include "vault/documents/html.hpp"
#include "vault/documents/mail_codings.hpp"
#include "vault/documents/mbox.hpp"

namespace espcks::documents {
namespace {

// GMime makes large objects for parts and headers, and is quadratic within one header.
constexpr std::size_t kMostBoundaryLines = 20'000;
constexpr std::size_t kMostHeaderLines = 200'000;
constexpr std::size_t kLongestHeader = 1U << 20U;
constexpr std::size_t kMostParameters = 2000;
constexpr std::size_t kDeepestEncodedMessage = 8;

template <class Object>
std::unique_ptr<Object, void (*)(gpointer)> owned(Object* object) {
  return {object, g_object_unref};
}

/// GLib's checked cast, without the C casts of its macros. Null for another type.
template <class Derived>
Derived* as(GType type, GMimeObject* object) {
  auto* instance = reinterpret_cast<GTypeInstance*>(object);
  return g_type_check_instance_is_a(instance, type) != 0 ? reinterpret_cast<Derived*>(object)
                                                         : nullptr;
}

std::string_view or_empty(const char* text) { return text == nullptr ? "" : text; }

/// Throws for a message that would cost GMime too much.
void require_within_limits(std::string_view message) {
  const auto require = [](std::size_t count, std::size_t most, const char* what) {
    if (count > most) throw Error(concat("it has over ", most, " ", what));
  };
  std::size_t boundaries = 0;
  std::size_t headers = 0;
  while (!message.empty()) {
    const std::string_view start = message;
    const std::string_view line = take_line(message);
    require(boundaries += line.starts_with("--") ? 1U : 0U, kMostBoundaryLines,
            "lines that could start a part");
    if (line.find(':') == std::string_view::npos) continue;
    require(++headers, kMostHeaderLines, "lines that could be headers");
    const std::string name = header_name(line);
    if (name.empty()) continue;
    while (message.starts_with(' ') || message.starts_with('\t')) take_line(message);
    const std::string_view header = start.substr(0, start.size() - message.size());
    const auto count = [&](char c) {
      return static_cast<std::size_t>(std::ranges::count(header, c));
    };
    require(header.size(), kLongestHeader, "bytes in a header");
    require(count('?') / 4, kMostParameters, "encoded words in a header");
    if (name.starts_with("content-"))
      require(count('='), kMostParameters, "parameters in a header");
  }
}

/// GMime parses the address headers by a recursion that has no limit, and we need only their text,
/// so they get other names. It also stops at a zero byte in a header, and misses a soft line break
/// that has blanks after it.
std::string made_safe(std::string_view message) {
  static const std::set<std::string> addresses{"from", "sender", "reply-to", "to", "cc", "bcc"};
  std::string safe;
  while (!message.empty()) {
    std::string line(take_line(message));
    const std::string name = header_name(line);
    if (addresses.contains(name)) line.insert(name.size(), "-");
    if (!name.empty()) std::ranges::replace(line, '\0', ' ');
    if (const std::size_t end = line.find_last_not_of(" \t\r") + 1; end > 0 && line[end - 1] == '=')
      line.resize(end);
    safe.append(line) += '\n';
  }
  return safe;
}

/// These record how a message travelled. Their random tokens would swell the vocabulary.
bool is_transport_header(const std::string& name) {
  constexpr std::array kParts{"received", "signature", "authentication",
                              "spam",     "autocrypt", "message-id"};
  constexpr std::array kStarts{"content-",  "mime-", "arc-",         "x-gm-",
                               "x-google-", "x-ms-", "x-microsoft-", "x-mozilla-status"};
  static const std::set<std::string> others{"date", "references", "in-reply-to", "return-path",
                                            "thread-index"};
  return name != "content-description" &&
         (others.contains(name) ||
          std::ranges::any_of(kStarts, [&](auto start) { return name.starts_with(start); }) ||
          std::ranges::any_of(kParts, [&](auto part) { return name.find(part) != name.npos; }));
}

/// Later releases of GMime 3.2 take one more argument.
void set_warning_callback(auto... arguments) {
  if constexpr (requires { g_mime_parser_options_set_warning_callback(arguments...); }) {
    g_mime_parser_options_set_warning_callback(arguments...);
  } else {
    g_mime_parser_options_set_warning_callback(arguments..., nullptr);
  }
}

class MailReader {
 public:
  explicit MailReader(const std::string& encoding) : encoding_(encoding) {}

  Mail read(std::string_view message) {
    parse(message);
    return std::move(mail_);
  }

 private:
  void parse(std::string_view message) {
    message.remove_prefix(std::min(message.size(), message.find_first_not_of("\r\n")));
    if (message.empty()) return;
    try {
      require_within_limits(message);
      const std::string safe = made_safe(message);
      const auto stream = owned(g_mime_stream_mem_new_with_buffer(safe.data(), safe.size()));
      const auto parser = owned(g_mime_parser_new_with_stream(stream.get()));
      const std::unique_ptr<GMimeParserOptions, void (*)(GMimeParserOptions*)> options(
          g_mime_parser_options_new(), g_mime_parser_options_free);
      set_warning_callback(options.get(), on_warning, this);
      const auto parsed = owned(g_mime_parser_construct_message(parser.get(), options.get()));
      if (!parsed) throw Error("its headers are malformed");
      add_message(parsed.get());
    } catch (const Error& error) {
      mail_.fault = error.what();
    }
  }

  static void on_warning(gint64 /*offset*/, GMimeParserWarning warning, const gchar* item,
                         gpointer self) {
    auto& reader = *static_cast<MailReader*>(self);
    if (warning == GMIME_CRIT_NESTING_OVERFLOW)
      reader.mail_.fault = "its parts are nested too deeply";
    // Such a line is often text that lacks the blank line before it.
    if (warning == GMIME_CRIT_INVALID_HEADER_NAME) reader.add(reader.decode(or_empty(item), ""));
  }

  std::string decode(std::string_view bytes, std::string_view charset) {
    Text text = decode_labelled(bytes, std::string(charset), encoding_);
    if (mail_.text.guess.empty()) mail_.text.guess = text.guess;  // the body comes first
    return std::move(text.utf8);
  }

  // A full stop keeps the words of two parts apart.
  void add(std::string_view text) { mail_.text.utf8.append(text).append(".\n"); }

  // A fold inside an encoded word may stand for a blank, or for nothing.
  void add_header_text(std::string_view raw) {
    const std::string joined = with_words_unfolded(raw);
    add_header_reading(joined);
    const std::string guess = mail_.text.guess;  // the fold may cut a character
    if (joined != raw) add_header_reading(raw);
    mail_.text.guess = guess;
  }

  void add_header_reading(std::string_view raw) {
    std::string text;
    for (const auto& [bytes, charset] : split_header(raw)) {
      // Raw 8-bit text is nearly always in the body's charset.
      const bool is_plain = charset.empty() && is_utf8(bytes);
      text += decode(bytes, is_plain ? "" : charset.empty() ? body_charset_ : charset);
      // That one is also the default of many programs, whatever the language.
      if (!is_plain && charset.empty() && body_charset_ == kWestern)
        add(decode_labelled(bytes, "", encoding_).utf8);
    }
    add(text);
  }

  /// GMime decodes a file's name, but only in the forms that the standards allow.
  void add_raw_names(std::string_view raw) {
    while (!raw.empty()) {
      const std::string_view parameter = raw.substr(0, raw.find(';'));
      raw.remove_prefix(std::min(parameter.size() + 1, raw.size()));
      const std::string key = ascii_lower(trimmed(parameter.substr(0, parameter.find('='))));
      std::string_view value = parameter.substr(parameter.find('=') + 1);
      if (key.ends_with("name")) add_header_text(value);
      if (!key.ends_with("name*") && !(key.ends_with("name") && value.find('%') != value.npos))
        continue;
      const std::string_view charset = key.ends_with('*') ? value.substr(0, value.find('\'')) : "";
      if (key.ends_with('*')) value.remove_prefix(value.find('\'', charset.size() + 1) + 1);
      add(decode(from_escapes(value, '%'), charset));
    }
  }

  void add_headers(GMimeObject* object) {
    GMimeHeaderList* headers = g_mime_object_get_header_list(object);
    for (int i = 0; i < g_mime_header_list_get_count(headers); ++i) {
      GMimeHeader* header = g_mime_header_list_get_header_at(headers, i);
      const std::string name = ascii_lower(or_empty(g_mime_header_get_name(header)));
      const std::string_view raw = or_empty(g_mime_header_get_raw_value(header));
      if (!is_transport_header(name)) add_header_text(raw);
      if (name == "content-type" || name == "content-disposition") add_raw_names(raw);
    }
    add(decode(or_empty(g_mime_object_get_content_disposition_parameter(object, "filename")),
               "utf-8"));
    add(decode(parameter_of(object, "name"), "utf-8"));
  }

  static std::string_view parameter_of(GMimeObject* object, const char* name) {
    return g_mime_object_get_content_type(object) == nullptr
               ? ""
               : or_empty(g_mime_object_get_content_type_parameter(object, name));
  }

  void add_message(GMimeMessage* message) {
    add_object(g_mime_message_get_mime_part(message));
    add_headers(&message->parent_object);
  }

  // GMime limits the depth of nesting, and with it this recursion.
  void add_object(GMimeObject* object) {
    if (object == nullptr) return;
    if (auto* multipart = as<GMimeMultipart>(g_mime_multipart_get_type(), object)) {
      const int count = g_mime_multipart_get_count(multipart);
      for (int i = 0; i < count; ++i) add_object(g_mime_multipart_get_part(multipart, i));
      // With a wrong boundary, the whole body ends up before the first part.
      const std::string_view body =
          count == 0 ? or_empty(g_mime_multipart_get_prologue(multipart)) : "";
      add(decode(body, ""));
      mail_.other_parts +=
          ascii_lower(body).find("encoding: base64") != std::string::npos ? 1U : 0U;
      add(decode(or_empty(g_mime_multipart_get_epilogue(multipart)), ""));
    } else if (auto* attached = as<GMimeMessagePart>(g_mime_message_part_get_type(), object)) {
      if (GMimeMessage* message = g_mime_message_part_get_message(attached)) add_message(message);
    } else if (auto* part = as<GMimePart>(g_mime_part_get_type(), object)) {
      add_part(part);
    }
    add_headers(object);
  }

  std::string content_of(GMimeObject* object, GMimeDataWrapper* content) {
    const std::string coding =
        ascii_lower(or_empty(g_mime_object_get_header(object, "Content-Transfer-Encoding")));
    const bool is_base64 = coding.find("base64") != std::string::npos;
    if (is_base64) g_mime_data_wrapper_set_encoding(content, GMIME_CONTENT_ENCODING_DEFAULT);
    if (coding.find("quoted-printable") != std::string::npos) {
      g_mime_data_wrapper_set_encoding(content, GMIME_CONTENT_ENCODING_QUOTEDPRINTABLE);
    }
    const auto stream = owned(g_mime_stream_mem_new());
    g_mime_data_wrapper_write_to_stream(content, stream.get());
    const GByteArray* bytes =
        g_mime_stream_mem_get_byte_array(reinterpret_cast<GMimeStreamMem*>(stream.get()));
    std::string_view raw(reinterpret_cast<const char*>(bytes->data), bytes->len);
    if (!is_base64) return std::string(raw);
    std::string decoded = take_base64(raw);
    add(decode(raw, ""));
    return decoded;
  }

  void add_part(GMimePart* part) {
    GMimeObject* object = &part->parent_object;
    const auto is = [type = g_mime_object_get_content_type(object)](const char* kind,
                                                                    const char* subtype) {
      return g_mime_content_type_is_type(type, kind, subtype) != 0;
    };
    GMimeDataWrapper* content = g_mime_part_get_content(part);
    if (content == nullptr) return;
    if (!is("text", "*") && !is("message", "*") && !has_malformed_type(object)) {
      ++mail_.other_parts;
      return;
    }
    const std::string raw = content_of(object, content);
    if ((is("message", "rfc822") || is("message", "global")) && depth_ < kDeepestEncodedMessage) {
      ++depth_;
      const std::string earlier_fault = std::exchange(mail_.fault, {});
      parse(raw);
      --depth_;
      if (std::exchange(mail_.fault, earlier_fault).empty()) return;
    }
    add_text(object, raw, is("text", "html"));
  }

  void add_text(GMimeObject* object, std::string_view raw, bool is_page) {
    std::string charset = encoding_for_label(parameter_of(object, "charset"));
    const auto says_little = [&] { return charset.empty() || charset == kAscii; };
    if (is_page && says_little()) {
      if (std::string own = declared_charset(raw); !own.empty()) charset = std::move(own);
    }
    if (body_charset_.empty() && !says_little() && !is_wide(charset)) body_charset_ = charset;
    const std::string text = decode(has_folded_characters(raw) ? unfolded(raw) : raw, charset);
    if (has_unread_markup(text)) mail_.has_unread_markup = true;
    if (is_page) return add(visible_text(text));
    const bool has_broken_words = ascii_lower(parameter_of(object, "format")) == "flowed" &&
                                  ascii_lower(parameter_of(object, "delsp")) == "yes";
    add(has_broken_words ? unwrapped(text) : text);
    add(hidden_words(text));
  }

  /// RFC 2045 makes such a part plain text, where GMime makes it binary.
  static bool has_malformed_type(GMimeObject* object) {
    return or_empty(g_mime_object_get_header(object, "Content-Type")).find('/') ==
           std::string_view::npos;
  }

  const std::string& encoding_;
  Mail mail_;
  std::string body_charset_;
  std::size_t depth_ = 0;
};

}  // namespace

Mail read_mail(std::string_view message, const std::string& encoding) {
  [[maybe_unused]] static const bool is_started = (g_mime_init(), true);
  return MailReader(encoding).read(message);
}

}  // namespace espcks::documents
