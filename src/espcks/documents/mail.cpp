#include "espcks/documents/mail.hpp"

#include <gmime/gmime.h>

#include <memory>
#include <set>

#include "espcks/base/text.hpp"
#include "espcks/documents/html.hpp"

namespace espcks::documents {
namespace {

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

class MailReader {
 public:
  explicit MailReader(const std::string& encoding) : encoding_(encoding) {}

  Mail collect(GMimeMessage* message) {
    add_message(message);
    return std::move(mail_);
  }

 private:
  std::string decode(std::string_view bytes, std::string_view charset) {
    Text text = decode_labelled(bytes, std::string(charset), encoding_);
    if (!text.guess.empty()) mail_.text.guess = text.guess;
    return std::move(text.utf8);
  }

  // A full stop keeps the words of two parts apart.
  void add(std::string_view text) { mail_.text.utf8.append(text).append(".\n"); }

  void add_message(GMimeMessage* message) {
    static const std::set<std::string> indexed{"subject", "from", "to", "cc", "bcc"};
    GMimeHeaderList* headers = g_mime_object_get_header_list(&message->parent_object);
    for (int i = 0; i < g_mime_header_list_get_count(headers); ++i) {
      GMimeHeader* header = g_mime_header_list_get_header_at(headers, i);
      if (!indexed.contains(ascii_lower(or_empty(g_mime_header_get_name(header))))) continue;
      // Raw 8-bit text first, so that it gets our guess and our warning; then encoded words.
      const std::string raw = decode(or_empty(g_mime_header_get_raw_value(header)), "");
      const std::unique_ptr<char, void (*)(gpointer)> words(
          g_mime_utils_header_decode_text(nullptr, raw.c_str()), g_free);
      add(decode(or_empty(words.get()), "utf-8"));
    }
    add_object(g_mime_message_get_mime_part(message));
  }

  // GMime limits the depth of nesting, and with it this recursion.
  void add_object(GMimeObject* object) {
    if (object == nullptr) return;
    if (auto* multipart = as<GMimeMultipart>(g_mime_multipart_get_type(), object)) {
      const int count = g_mime_multipart_get_count(multipart);
      for (int i = 0; i < count; ++i) add_object(g_mime_multipart_get_part(multipart, i));
      // With a wrong boundary, the whole body ends up before the first part.
      if (count == 0) add(decode(or_empty(g_mime_multipart_get_prologue(multipart)), ""));
    } else if (auto* attached = as<GMimeMessagePart>(g_mime_message_part_get_type(), object)) {
      add(decode(or_empty(g_mime_object_get_content_disposition_parameter(object, "filename")),
                 "utf-8"));
      if (GMimeMessage* message = g_mime_message_part_get_message(attached)) add_message(message);
    } else if (auto* part = as<GMimePart>(g_mime_part_get_type(), object)) {
      add_part(part);
    }
  }

  void add_part(GMimePart* part) {
    add(decode(or_empty(g_mime_part_get_filename(part)), "utf-8"));
    GMimeContentType* type = g_mime_object_get_content_type(&part->parent_object);
    const auto is = [type](const char* kind, const char* subtype) {
      return g_mime_content_type_is_type(type, kind, subtype) != 0;
    };
    GMimeDataWrapper* content = g_mime_part_get_content(part);
    if (content == nullptr) return;
    if (!is("text", "*") && !is("message", "*") && !has_malformed_type(part)) {
      ++mail_.other_parts;
      return;
    }
    const auto stream = owned(g_mime_stream_mem_new());
    g_mime_data_wrapper_write_to_stream(content, stream.get());
    const GByteArray* bytes =
        g_mime_stream_mem_get_byte_array(reinterpret_cast<GMimeStreamMem*>(stream.get()));
    const std::string_view raw(reinterpret_cast<const char*>(bytes->data), bytes->len);
    std::string charset(or_empty(g_mime_content_type_get_parameter(type, "charset")));
    if (charset.empty() && is("text", "html")) charset = declared_charset(raw);
    const std::string text = decode(raw, charset);
    add(is("text", "html") ? visible_text(text) : text);
  }

  /// RFC 2045 makes such a part plain text, where GMime makes it binary.
  static bool has_malformed_type(GMimePart* part) {
    const char* header = g_mime_object_get_header(&part->parent_object, "Content-Type");
    return or_empty(header).find('/') == std::string_view::npos;
  }

  const std::string& encoding_;
  Mail mail_;
};

}  // namespace

std::optional<Mail> read_mail(std::string_view message, const std::string& encoding) {
  [[maybe_unused]] static const bool is_started = (g_mime_init(), true);
  message.remove_prefix(std::min(message.size(), message.find_first_not_of("\r\n")));
  if (message.empty()) return Mail{};
  const auto stream = owned(g_mime_stream_mem_new_with_buffer(message.data(), message.size()));
  const auto parser = owned(g_mime_parser_new_with_stream(stream.get()));
  const auto parsed = owned(g_mime_parser_construct_message(parser.get(), nullptr));
  if (!parsed) return std::nullopt;
  return MailReader(encoding).collect(parsed.get());
}

}  // namespace espcks::documents
