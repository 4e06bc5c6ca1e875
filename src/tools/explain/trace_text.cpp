#include "espcks/error.hpp"
#include "leakage/trace/trace.hpp"
#include "support/text.hpp"
#include "tools/explain/decoded.hpp"
#include "tools/explain/explain.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kItemsShown = 3;

std::string value_of(const Decoded& part, bool is_whole) {
  if (part.form == Decoded::Form::bytes) return shortened(part.value, is_whole);
  if (part.form != Decoded::Form::list) return printable(part.value);
  const auto of_item = [&](const Decoded& item) { return value_of(item, is_whole); };
  return concat("(", listed(part.parts, of_item, is_whole ? part.parts.size() : kItemsShown), ")");
}

std::string label_of(const Decoded& field) {
  return concat(field.name, field.line.starts_with('A') ? concat(" [", field.line, "]") : "");
}

std::string lines_of(const Decoded& field, bool is_whole) {
  const auto of_field = [&](const Decoded& part) {
    return concat(label_of(part), " = ", value_of(part, is_whole));
  };
  if (field.parts.empty() || field.parts[0].form != Decoded::Form::record) {
    return concat("  ", of_field(field), "\n");
  }
  std::string text = concat("  ", label_of(field), ": ", field.parts.size(), "\n");
  for (std::size_t i = 0; i < field.parts.size(); ++i) {
    if (i == kItemsShown && !is_whole)
      return concat(text, "    ... ", field.parts.size() - i, " more\n");
    text += concat("    ", i + 1, ". ", listed(field.parts[i].parts, of_field), "\n");
  }
  return text;
}

}  // namespace

void print_trace(std::istream& trace, bool is_whole, const Print& print) {
  std::size_t frames = 0;
  read_trace(trace, [&](const Frame& frame) {
    const std::string_view peer = party::name_of(frame.peer);
    std::string text =
        concat("Frame ", ++frames, ", connection ", frame.connection, ", ",
               frame.is_request ? concat(peer, " -> server") : concat("server -> ", peer), ": ",
               wire::type_name(frame.bytes), ", ", counted(frame.bytes.size(), "byte"), "\n");
    try {
      for (const Decoded& field : decoded(frame.bytes).parts) text += lines_of(field, is_whole);
    } catch (const Error& error) {
      text += concat("  ", error.what(), ": ", shortened(to_hex(frame.bytes), is_whole), "\n");
    }
    print(text);
  });
  print(concat(counted(frames, "frame"),
               is_whole ? "" : ". Bytes and lists are cut short; --all shows everything", ".\n"));
}

}  // namespace espcks::audit
