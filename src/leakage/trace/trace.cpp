#include "leakage/trace/trace.hpp"

#include <istream>

#include "leakage/trace/json_line.hpp"
#include "leakage/trace/json_text.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

Json parse_object(std::string_view line) {
  Json object = parse_line(line);
  if (!object.is_object()) throw Error("not a JSON object; a trace is JSON Lines in UTF-8");
  return object;
}

std::uint64_t number_field(const Json& object, const char* name) {
  if (!object.contains(name) || !object[name].is_number_unsigned()) {
    throw Error(concat("\"", name, "\" is missing or not a whole number"));
  }
  return object[name];
}

/// For a field that must have one of two values: whether it has the first.
bool is_first_of(const Json& object, const char* name, const char* first, const char* second) {
  const std::string& value = text_field(object, name);
  if (value != first && value != second) {
    throw Error(concat("\"", name, "\" is neither \"", first, "\" nor \"", second, "\""));
  }
  return value == first;
}

void check_header(const Json& header) {
  if (!header.contains("format") || text_field(header, "format") != kTraceFormat) {
    throw Error("not the header of an espcks trace");
  }
  if (const auto version = number_field(header, "version"); version != kTraceVersion) {
    throw Error(concat("the trace has format version ", version, " and this program reads ",
                       kTraceVersion, "; upgrade espcks"));
  }
}

void read_frame(const Json& object, const Sink& sink) {
  const Bytes bytes = from_hex(text_field(object, "hex"));
  if (text_field(object, "type") != wire::type_name(bytes)) {
    throw Error("\"type\" is not the type of the message in \"hex\"");
  }
  const bool is_owner = is_first_of(object, "peer", "owner", "user");
  sink({.connection = number_field(object, "connection"),
        .peer = is_owner ? party::Role::owner : party::Role::user,
        .is_request = is_first_of(object, "from", "client", "server"),
        .bytes = bytes});
}

}  // namespace

std::string trace_header(std::string_view note) {
  std::vector<JsonText::Field> fields;
  if (!note.empty()) fields.emplace_back("note", JsonText::string(note));
  fields.emplace_back("format", JsonText::string(kTraceFormat));
  fields.emplace_back("version", JsonText::number(kTraceVersion));
  return JsonText::object(fields).line();
}

std::string trace_line(const Frame& frame) {
  return JsonText::object({{"connection", JsonText::number(frame.connection)},
                           {"peer", JsonText::string(party::name_of(frame.peer))},
                           {"from", JsonText::string(frame.is_request ? "client" : "server")},
                           {"type", JsonText::string(wire::type_name(frame.bytes))},
                           {"hex", JsonText::hex(frame.bytes)}})
      .line();
}

void read_trace(std::istream& input, const Sink& sink) {
  thread_local std::vector<char> buffer(kMaxTraceLineBytes + 1);
  bool has_header = false;
  std::size_t number = 1;
  try {
    for (; input.getline(buffer.data(), static_cast<std::streamsize>(buffer.size())); ++number) {
      const auto length = static_cast<std::size_t>(input.gcount()) - (input.eof() ? 0 : 1);
      const std::string_view line(buffer.data(), length);
      if (trimmed(line).empty()) continue;
      const Json object = parse_object(line);
      if (has_header) {
        read_frame(object, sink);
      } else {
        check_header(object);
        has_header = true;
      }
    }
    if (input.bad()) throw Error("it cannot be read");
    if (!input.eof())
      throw Error(concat("longer than the limit of ", kMaxTraceLineBytes, " bytes"));
    if (!has_header) throw Error("the trace is empty");
  } catch (const Error& error) {
    throw Error(concat("line ", number, ": ", error.what()));
  }
}

}  // namespace espcks::audit
