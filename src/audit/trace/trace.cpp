#include "audit/trace/trace.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>

#include "audit/json_line.hpp"
#include "audit/json_text.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

constexpr std::string_view kFormat = "espcks-trace";
constexpr std::uint64_t kVersion = 1;
constexpr std::size_t kMaxLineBytes = 2 * wire::kMaxFrameBytes + 4096;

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
  if (!header.contains("format") || text_field(header, "format") != kFormat) {
    throw Error("not the header of an espcks trace");
  }
  if (const auto version = number_field(header, "version"); version != kVersion) {
    throw Error(concat("the trace has format version ", version, " and this program reads ",
                       kVersion, "; upgrade espcks"));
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

std::string header_of_audit() {
  return JsonText::object({{"format", JsonText::string(kFormat)},
                           {"version", JsonText::number(kVersion)},
                           {"writer", JsonText::string("audit")}})
      .line();
}

/// The length of the file without a last line that a crash cut short.
std::uint64_t whole_lines_size(const Path& path, const std::string& header) {
  std::ifstream input(path, std::ios::binary);
  if (!input) throw_errno("read " + path.string());
  std::string start(header.size(), '\0');
  input.read(start.data(), static_cast<std::streamsize>(start.size()));
  if (input.gcount() == 0) return 0;
  if (start != header) {
    throw Error(path.string() +
                " exists and is not a version 1 trace of this command; choose another file");
  }
  const std::uint64_t size = std::filesystem::file_size(path);
  std::string tail(std::min<std::uint64_t>(size, kMaxLineBytes), '\0');
  input.seekg(static_cast<std::streamoff>(size - tail.size()));
  input.read(tail.data(), static_cast<std::streamsize>(tail.size()));
  return size - tail.size() + (tail.rfind('\n') + 1);
}

}  // namespace

std::string trace_header(std::string_view note) {
  std::vector<JsonText::Field> fields;
  if (!note.empty()) fields.emplace_back("note", JsonText::string(note));
  fields.emplace_back("format", JsonText::string(kFormat));
  fields.emplace_back("version", JsonText::number(kVersion));
  return JsonText::object(fields).line();
}

bool is_trace_of_audit(std::string_view start) { return start.starts_with(header_of_audit()); }

std::string trace_line(const Frame& frame) {
  return JsonText::object({{"connection", JsonText::number(frame.connection)},
                           {"peer", JsonText::string(party::name_of(frame.peer))},
                           {"from", JsonText::string(frame.is_request ? "client" : "server")},
                           {"type", JsonText::string(wire::type_name(frame.bytes))},
                           {"hex", JsonText::hex(frame.bytes)}})
      .line();
}

void read_trace(std::istream& input, const Sink& sink) {
  thread_local std::vector<char> buffer(kMaxLineBytes + 1);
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
    if (!input.eof()) throw Error(concat("longer than the limit of ", kMaxLineBytes, " bytes"));
    if (!has_header) throw Error("the trace is empty");
  } catch (const Error& error) {
    throw Error(concat("line ", number, ": ", error.what()));
  }
}

void record_stored_setup(store::Store& store, const scheme::Parameters& param, const Sink& sink) {
  const auto record = [&](const wire::Message& request) {
    record_exchange(sink, wire::encode(request), wire::encode(wire::Ok{}), /*connection=*/0);
  };
  const auto database = store.open(param.vault);
  const auto stored_cells = [&](std::size_t begin, std::size_t end) {
    std::vector<scheme::CellPlace> places;
    for (std::size_t l = begin; l < end; ++l)
      places.push_back({0, static_cast<scheme::Position>(l)});
    return database->cells_at(places);
  };
  database->begin_read();
  record(wire::Setup{param});
  wire::send_list<wire::Cells>(database->count_of_cells(0), stored_cells, record);
  record(wire::Commit{});
}

TraceFile::TraceFile(Path path, Writer writer) : path_(std::move(path)) {
  const bool is_audit = writer == Writer::audit;
  const std::string header = is_audit ? header_of_audit() : trace_header();
  // A server's recording has all of its vault's data, so it is as private as that vault.
  file_ = open_file(path_, O_WRONLY | O_CREAT | O_APPEND,
                    is_audit ? NewFile::follows_umask : NewFile::for_owner);
  if (std::filesystem::is_regular_file(path_)) {
    const std::uint64_t whole = whole_lines_size(path_, header);
    if (!is_audit && whole > header.size()) size_at_start_ = whole;
    if (::ftruncate(file_.get(), static_cast<off_t>(size_at_start_)) != 0) {
      throw_errno("write " + path_.string());
    }
  }
  if (was_empty()) write_all(file_, bytes_of(header), path_);
}

void TraceFile::write(const Frame& frame) {
  const std::string line = trace_line(frame);
  const std::scoped_lock lock(mutex_);
  write_all(file_, bytes_of(line), path_);
}

}  // namespace espcks::audit
