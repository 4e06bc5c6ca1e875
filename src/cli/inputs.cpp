#include "cli/inputs.hpp"

#include "cli/terminal.hpp"
#include "tools/common/unicode/charsets.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "tools/gate/server/conversations.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::cli {

std::string first_bytes_of(const std::string& path) {
  std::string start(512, '\0');
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start;
}

std::string load_text(const std::string& path, const std::string& encoding, std::string_view what) {
  if (!encoding.empty()) require_known_encoding(encoding);
  const std::string bytes = read_file(path, audit::kMaxWorkloadBytes);
  auto text = in_file(path, [&] { return decode_text(bytes, encoding); });
  if (!text) throw Error(concat(path, ": line 1: a ", what, " is text, and this is binary"));
  if (!text->guess.empty()) warn(guess_warning(path, text->guess));
  return std::move(text->utf8);
}

audit::Workload load_workload(const std::string& path, const std::string& encoding) {
  const std::string text = load_text(path, encoding, "workload");
  const auto warn_here = [&](const std::string& doubt) { warn(concat(path, ": ", doubt)); };
  audit::Workload workload =
      in_file(path, [&] { return audit::parse_workload(text, to_nfc, warn_here); });
  if (workload.empty()) warn(path + " has no step, so this run shows nothing");
  return workload;
}

audit::Workload load_workload(const HistoryOptions& options) {
  for (const std::string& flag : options.read.typed_flags) {
    if (flag != "--encoding") warn(concat(flag, " was ignored, since it is not for a workload"));
  }
  return load_workload(options.workload, options.read.encoding);
}

std::ifstream open_trace(const std::string& path) {
  std::ifstream input(path, std::ios::binary);
  if (!input) throw_errno("open " + path);
  return input;
}

std::vector<Bytes> load_conversation(const std::string& path) {
  std::ifstream input = open_trace(path);
  std::vector<Bytes> requests = in_file(path, [&] { return audit::read_conversation(input); });
  if (requests.empty()) throw Error(path + " has no request");
  return requests;
}

void warn_of_absent_words(const std::vector<audit::Words>& queries, const IndexedWords& indexed) {
  const auto is_indexed = [&](const std::string& word) { return indexed.contains(word); };
  const auto with_absent_word = std::ranges::count_if(
      queries, [&](const audit::Words& query) { return !std::ranges::all_of(query, is_indexed); });
  if (with_absent_word == 0) return;
  warn(concat(with_absent_word, " of ", counted(queries.size(), "query", "queries"),
              with_absent_word == 1 ? " has" : " have",
              " a word that is not in the index. Such a query touches no row, so it shows little, "
              "and `attack` can never name it"));
}

std::vector<std::string> input_paths(const HistoryOptions& options) {
  std::vector<std::string> paths = options.paths;
  paths.insert(paths.end(), {options.workload, options.query_log});
  return paths;
}

}  // namespace espcks::cli
