#pragma once

#include <fstream>
#include <unordered_set>

#include "cli/shared_flags.hpp"
#include "support/workers.hpp"
#include "tools/workloads/sampling.hpp"

/// The files that the auditor's commands read.
namespace espcks::cli {

/// Runs `read`, and puts the file's name before its error.
auto in_file(const std::string& path, const auto& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw Error(concat(path, ": ", error.what()));
  }
}

/// Enough of a file to tell its kind, padded with zeros. Nothing is read from a pipe or a device.
std::string first_bytes_of(const std::string& path);
/// A text file as UTF-8. `what` is the kind of file, for an error.
std::string load_text(const std::string& path, const std::string& encoding, std::string_view what);
audit::Workload load_workload(const std::string& path, const std::string& encoding);
/// That of --workload. It warns of the flags that are only for documents.
audit::Workload load_workload(const HistoryOptions& options);
std::ifstream open_trace(const std::string& path);
/// The requests of a trace, of which there is at least one.
std::vector<Bytes> load_conversation(const std::string& path);

/// The files and folders that a history is made from.
std::vector<std::string> input_paths(const HistoryOptions& options);

struct Corpus {
  std::vector<audit::Document> documents;
  std::vector<audit::Words> queries;  // of --query or --queries, if either was given
  std::size_t unread_files = 0;
};

struct LoadedWorkload {
  audit::Workload workload;
  std::size_t unread_files = 0;  // of the documents that it was to be made from
};

/// Reads documents with the vault's readers. In a build without those, it says which build has
/// them.
Corpus load_corpus(const HistoryOptions& options, std::size_t most_queries, const Workers& workers);
/// The keyword that those readers make of a word, if they make just one. Otherwise the word itself.
std::string as_keyword(const std::string& word, const documents::ReadOptions& read);

using IndexedWords = std::unordered_set<std::string_view>;
/// Such queries are often a sign of a log that was misread, or is for other documents.
void warn_of_absent_words(const std::vector<audit::Words>& queries, const IndexedWords& indexed);

}  // namespace espcks::cli
