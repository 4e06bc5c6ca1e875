#include "vault/sync/read_flags.hpp"

#include "support/text.hpp"
#include "vault/documents/read.hpp"

namespace espcks::vault {

using documents::Format;
using documents::ReadOptions;

store::ReadFlags flags_for(const store::Source& file, const ReadOptions& options) {
  return {.file = file,
          .format = std::string(name_of(options.format)),
          .encoding = options.encoding,
          .id_field = options.id_field,
          .text_fields = options.text_fields,
          .keywords_field = options.keywords_field,
          .converter = is_converted(file.path, options) ? options.converter : ""};
}

bool matter_without_records(const store::ReadFlags& flags) {
  return flags.format != name_of(Format::detect) || !flags.encoding.empty() ||
         !flags.converter.empty();
}

ReadOptions with_earlier_flags(ReadOptions options,
                               const std::optional<store::ReadFlags>& earlier) {
  if (!earlier) return options;
  const auto is_left_out = [&](const char* flag) { return !options.typed_flags.contains(flag); };
  const auto format = documents::formats_by_name().find(earlier->format);
  if (is_left_out("--format") && format != documents::formats_by_name().end())
    options.format = format->second;
  if (is_left_out("--encoding")) options.encoding = earlier->encoding;
  if (is_left_out("--id-field")) options.id_field = earlier->id_field;
  if (is_left_out("--text-field") && !earlier->text_fields.empty())
    options.text_fields = earlier->text_fields;
  if (is_left_out("--keywords-field")) options.keywords_field = earlier->keywords_field;
  return options;
}

std::string as_typed(const store::ReadFlags& flags) {
  const store::ReadFlags usual = flags_for({}, {});
  std::string typed;
  const auto add = [&](const char* flag, const std::string& value, bool is_usual) {
    if (!is_usual) typed += concat(" ", flag, " ", quoted_for_shell(value));
  };
  add("--format", flags.format, flags.format == usual.format);
  add("--encoding", flags.encoding, flags.encoding.empty());
  add("--id-field", flags.id_field, flags.id_field == usual.id_field);
  for (const std::string& field : flags.text_fields)
    add("--text-field", field, flags.text_fields == usual.text_fields);
  add("--keywords-field", flags.keywords_field, flags.keywords_field == usual.keywords_field);
  add("--pre", flags.converter, flags.converter.empty());
  return typed;
}

}  // namespace espcks::vault
