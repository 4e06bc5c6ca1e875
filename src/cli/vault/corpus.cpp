// The documents and queries of `audit` and `attack`, read as the vault would read them.
#include "cli/inputs.hpp"
#include "cli/terminal.hpp"
#include "cli/vault/vault_commands.hpp"
#include "vault/documents/keywords.hpp"
#include "vault/documents/read.hpp"

namespace espcks::cli {

std::vector<audit::Words> load_query_log(const std::string& path,
                                         const documents::ReadOptions& read) {
  const std::string text = load_text(path, read.encoding, "query log");
  std::set<std::string> kinds_warned_of;  // a warning's kind is its text up to the first comma
  const auto keywords_of = [&](const std::string& line) {
    const auto warning = documents::query_warning(line, read.keyword_rule);
    if (warning && kinds_warned_of.insert(warning->substr(0, warning->find(','))).second) {
      warn(concat(path, ": ", *warning, ". The same goes for later lines"));
    }
    return documents::query_keywords(line, read.keyword_rule);
  };
  return in_file(path, [&] { return audit::parse_query_log(text, keywords_of); });
}

Corpus load_corpus(const HistoryOptions& options, const Workers& workers) {
  Corpus corpus;
  if (!options.query_log.empty()) corpus.queries = load_query_log(options.query_log, options.read);
  for (const std::string& query : options.queries) {
    corpus.queries.push_back(read_query(query, options.read.keyword_rule));
  }
  const auto keep = [&](Document document) {
    corpus.documents.push_back({std::move(document.name), std::move(document.keywords)});
  };
  const auto skip = [&](const documents::Skip& skipped) {
    if (skipped.is_failure) ++corpus.unread_files;
    report_skip(skipped);
  };
  documents::read_documents(options.paths, options.read, workers,
                            {.on_document = keep, .on_skip = skip, .on_warning = warn});
  return corpus;
}

}  // namespace espcks::cli
