#include "tools/report/trace_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>

#include "espcks/error.hpp"
#include "leakage/trace/json_text.hpp"

namespace espcks::audit {
namespace {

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
  std::string tail(std::min<std::uint64_t>(size, kMaxTraceLineBytes), '\0');
  input.seekg(static_cast<std::streamoff>(size - tail.size()));
  input.read(tail.data(), static_cast<std::streamsize>(tail.size()));
  return size - tail.size() + (tail.rfind('\n') + 1);
}

}  // namespace

std::string header_of_audit() {
  return JsonText::object({{"format", JsonText::string(kTraceFormat)},
                           {"version", JsonText::number(kTraceVersion)},
                           {"writer", JsonText::string("audit")}})
      .line();
}

bool is_trace_of_audit(std::string_view start) { return start.starts_with(header_of_audit()); }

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

TraceFile::TraceFile(Path path) : path_(std::move(path)) {
  const std::string header = trace_header();
  // A server's recording has all of its vault's data, so it is as private as that vault.
  file_ = open_file(path_, O_WRONLY | O_CREAT | O_APPEND, NewFile::for_owner);
  if (std::filesystem::is_regular_file(path_)) {
    const std::uint64_t whole = whole_lines_size(path_, header);
    if (whole > header.size()) size_at_start_ = whole;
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
