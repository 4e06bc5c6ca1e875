#include "cli/study_files.hpp"

#include "cli/terminal.hpp"
#include "cli/typed.hpp"
#include "vault/documents/charsets.hpp"
#include "vault/documents/encoding.hpp"
#include "vault/documents/keywords.hpp"

namespace espcks::cli {

namespace {

/// `what` is the kind of file, for an error.
std::string load_text(const std::string& path, const Arguments& arguments, std::string_view what) {
  if (!arguments.read.encoding.empty()) documents::require_known_encoding(arguments.read.encoding);
  const std::string bytes = read_file(path, audit::kMaxWorkloadBytes);
  auto text = in_file(path, [&] { return documents::decode_text(bytes, arguments.read.encoding); });
  if (!text) throw Error(concat(path, ": line 1: a ", what, " is text, and this is binary"));
  if (!text->guess.empty()) warn(documents::guess_warning(path, text->guess));
  return std::move(text->utf8);
}

}  // namespace

audit::Workload load_workload(const std::string& path, const Arguments& arguments) {
  const std::string text = load_text(path, arguments, "workload");
  const auto warn_here = [&](const std::string& doubt) { warn(concat(path, ": ", doubt)); };
  audit::Workload workload =
      in_file(path, [&] { return audit::parse_workload(text, documents::to_nfc, warn_here); });
  if (workload.empty()) warn(path + " has no step, so this run shows nothing");
  return workload;
}

std::vector<audit::Words> load_queries(const Arguments& arguments) {
  const std::uint8_t rule = arguments.read.keyword_rule;
  std::vector<audit::Words> queries;
  for (const std::string& query : arguments.queries) queries.push_back(read_query(query, rule));
  if (arguments.query_log.empty()) return queries;
  const std::string text = load_text(arguments.query_log, arguments, "query log");
  std::set<std::string> said;
  const auto keywords_of = [&](const std::string& line) {
    const auto warning = query_warning(line, rule);
    if (warning && said.insert(warning->substr(0, warning->find(','))).second) {
      warn(concat(arguments.query_log, ": ", *warning, ". The same goes for later lines"));
    }
    return documents::query_keywords(line, rule);
  };
  return in_file(arguments.query_log, [&] { return audit::parse_query_log(text, keywords_of); });
}

std::vector<audit::Document> load_documents(const Arguments& arguments, Skipped& skipped) {
  std::vector<audit::Document> all;
  const auto keep = [&](Document document) {
    all.push_back({std::move(document.name), std::move(document.keywords)});
  };
  read_inputs(arguments, arguments.read, {.on_document = keep}, skipped);
  return all;
}

std::ifstream open_trace(const std::string& path) {
  std::ifstream input(path, std::ios::binary);
  if (!input) throw_errno("open " + path);
  return input;
}

}  // namespace espcks::cli
