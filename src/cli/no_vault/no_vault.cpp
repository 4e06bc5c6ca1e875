// Takes the place of cli/vault in a build without the vault and its readers of documents.
#include "cli/commands.hpp"
#include "cli/inputs.hpp"

namespace espcks::cli {
namespace {

constexpr const char* kWhichBuild =
    "this is the `reference` build, which has only the auditor; the `release` build has it: run "
    "`ci/package`, or `cmake --workflow --preset package`";

struct NoOptions {};

Result refuse(const GlobalOptions& /*global*/, const NoOptions& /*options*/) {
  throw Error(concat("this command needs the vault, and ", kWhichBuild));
}

[[noreturn]] void refuse_documents() {
  throw Error(concat("a PATH needs the vault's reading of documents, and ", kWhichBuild,
                     "; or give --workload FILE"));
}

}  // namespace

void define_vault_commands(CommandLine& line) {
  for (const char* name :
       {"init", "add", "remove", "search", "list", "get", "status", "grant", "serve", "rebuild"}) {
    line.add({name, "Only in the `release` build"}, refuse).flags.accept_anything();
  }
}

Corpus load_corpus(const HistoryOptions& /*options*/, std::size_t /*most_queries*/,
                   const Workers& /*workers*/) {
  refuse_documents();
}

std::string as_keyword(const std::string& /*word*/, const documents::ReadOptions& /*read*/) {
  refuse_documents();
}

}  // namespace espcks::cli
