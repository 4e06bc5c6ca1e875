#include "cli/study_files.hpp"

#include <fcntl.h>

#include "audit/report/page.hpp"
#include "cli/terminal.hpp"
#include "vault/documents/encoding.hpp"

namespace espcks::cli {

audit::Workload load_workload(const std::string& path, const Arguments& arguments) {
  if (!arguments.read.encoding.empty()) documents::require_known_encoding(arguments.read.encoding);
  const std::string bytes = read_file(path, audit::kMaxWorkloadBytes);
  return in_file(path, [&] {
    const auto text = documents::decode_text(bytes, arguments.read.encoding);
    if (!text) throw Error("line 1: a workload is text, and this is binary");
    if (!text->guess.empty()) warn(documents::guess_warning(path, text->guess));
    audit::Workload workload = audit::parse_workload(text->utf8, documents::to_nfc);
    if (workload.empty()) warn(path + " has no step, so this run shows nothing");
    return workload;
  });
}

std::ifstream open_trace(const std::string& path) {
  std::ifstream input(path, std::ios::binary);
  if (!input) throw_errno("open " + path);
  return input;
}

void require_free_for_page(const Arguments& arguments, std::string_view command) {
  const std::string& path = arguments.html;
  if (!std::filesystem::is_regular_file(path) || std::filesystem::is_empty(path)) return;
  std::string start(512, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  if (!audit::is_page_of(command, start)) {
    throw Error(concat(path, " exists and is not a page of `espcks ", command,
                       "`; give --html another file"));
  }
}

void write_page(const Arguments& arguments, const std::string& page) {
  write_all(open_file(arguments.html, O_WRONLY | O_CREAT | O_TRUNC), bytes_of(page),
            arguments.html);
}

}  // namespace espcks::cli
