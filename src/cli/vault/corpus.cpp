// The documents and queries of `audit` and `attack`, read as the vault would read them. But
// keywords that a file lists are taken as they are, so that it is the user's own index that is
// measured.
#include <iterator>
#include <sstream>

#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "cli/vault/corpus_doubts.hpp"
#include "cli/vault/vault_commands.hpp"
#include "tools/workloads/reader.hpp"
#include "vault/documents/keywords.hpp"
#include "vault/documents/query_log.hpp"
#include "vault/documents/read.hpp"

namespace espcks::cli {
namespace {

IndexedWords keywords_in(std::span<const audit::Document> documents) {
  IndexedWords words;
  for (const audit::Document& document : documents)
    words.insert(document.keywords.begin(), document.keywords.end());
  return words;
}

/// Turns typed queries into keywords. A word that the index has as it stands is kept, and so is a
/// run of words that is one of its keywords. The rest is read as `search` reads it.
class QueryReader {
 public:
  QueryReader(const IndexedWords& indexed, std::uint8_t rule) : indexed_(indexed), rule_(rule) {}

  audit::Words keywords_of(const std::string& query,
                           const std::function<void(const std::string&)>& on_warning) const {
    std::istringstream stream(query);
    const audit::Words words{std::istream_iterator<std::string>(stream), {}};
    std::set<std::string> keywords;
    std::string rest;
    for (std::span<const std::string> left = words; !left.empty();) {
      const auto [keyword, length] = longest_listed_keyword(left);
      if (length > 0) keywords.insert(keyword);
      if (length == 0) rest += concat(rest.empty() ? "" : " ", left.front());
      left = left.subspan(std::max<std::size_t>(length, 1));
    }
    if (keywords.empty() || !documents::keywords_of(rest, rule_).empty()) {
      if (const auto warning = documents::query_warning(rest, rule_)) on_warning(*warning);
      for (std::string& word : documents::query_keywords(rest, rule_))
        keywords.insert(std::move(word));
    }
    return {keywords.begin(), keywords.end()};
  }

 private:
  struct Match {
    std::string keyword;
    std::size_t length = 0;  // in words
  };

  /// The keyword at the start of `words`, if it is one that the keyword rule would not give.
  [[nodiscard]] Match longest_listed_keyword(std::span<const std::string> words) const {
    constexpr std::size_t kMostWordsInKeyword = 8;
    Match longest;
    std::string run;
    for (std::size_t length = 1; length <= std::min(words.size(), kMostWordsInKeyword); ++length) {
      run += concat(length == 1 ? "" : " ", words[length - 1]);
      if (indexed_.contains(run) && documents::keywords_of(run, rule_) != audit::Words{run})
        longest = {run, length};
    }
    return longest;
  }

  const IndexedWords& indexed_;
  std::uint8_t rule_;
};

std::vector<audit::Words> load_queries(const std::string& path, const std::string& encoding,
                                       const QueryReader& reader, std::size_t most_queries) {
  const std::string text = load_text(path, encoding, "query log");
  const documents::QueryLog log =
      in_file(path, [&] { return documents::read_query_log(text, most_queries); });
  if (!log.reading.empty()) say(concat(path, ": read as ", log.reading));
  std::set<std::string> kinds_warned_of;  // a warning's kind is its text up to the first comma
  const auto warn_once = [&](const std::string& warning) {
    if (kinds_warned_of.insert(warning.substr(0, warning.find(','))).second)
      warn(concat(path, ": ", warning, ". The same goes for later lines"));
  };
  const auto keywords_of = [&](const std::string& line) {
    return reader.keywords_of(line, warn_once);
  };
  return in_file(log.reading.empty() ? path : path + ", among its queries",
                 [&] { return audit::parse_query_log(log.queries, keywords_of); });
}

}  // namespace

std::string as_keyword(const std::string& word, const documents::ReadOptions& read) {
  const std::vector<std::string> keywords = documents::keywords_of(word, read.keyword_rule);
  return keywords.size() == 1 ? keywords.front() : word;
}

Corpus load_corpus(const HistoryOptions& options, std::size_t most_queries,
                   const Workers& workers) {
  Corpus corpus;
  CorpusDoubts doubts;
  const auto keep = [&](Document document) {
    doubts.add_document(document);
    corpus.documents.push_back({std::move(document.name), std::move(document.keywords)});
  };
  const auto skip = [&](const documents::Skip& skipped) {
    if (skipped.is_failure) ++corpus.unread_files;
    report_skip(skipped);
  };
  documents::ReadOptions read = options.read;
  read.keeps_listed_keywords = true;
  const auto options_for = [&](const documents::Input& file) -> documents::Reading {
    if (file.is_named || !is_own_output(file.path)) return read;
    return documents::Skip{file.name, "espcks wrote it; name it to read it"};
  };
  documents::read_documents(options.paths, read, workers,
                            {.on_document = keep,
                             .reading_of = options_for,
                             .on_file = std::bind_front(&CorpusDoubts::add_file, &doubts),
                             .on_skip = skip,
                             .on_warning = warn});
  doubts.warn_of_each(read);

  if (options.query_log.empty() && options.queries.empty()) return corpus;
  const IndexedWords indexed = keywords_in(corpus.documents);
  const QueryReader reader(indexed, read.keyword_rule);
  if (!options.query_log.empty())
    corpus.queries = load_queries(options.query_log, read.encoding, reader, most_queries);
  for (const std::string& query : options.queries)
    corpus.queries.push_back(reader.keywords_of(query, warn));
  warn_of_absent_words(corpus.queries, indexed);
  return corpus;
}

}  // namespace espcks::cli
