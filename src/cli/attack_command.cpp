#include "audit/attack/attack.hpp"
#include "audit/attack/injection.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "scheme/crypto/seeded_random.hpp"

namespace espcks::cli {
namespace {

constexpr CommandHelp kAttackHelp{
    "attack", "Name query words from the leakage, given some of the documents", R"(Examples:
  espcks attack ~/notes --queries log.txt --html attack.html
  espcks attack --known 20 --workload history.txt --json

The server knows the vocabulary and that share of the documents; see the manual's attack.md.)"};

struct AttackOptions {
  HistoryOptions history;
  std::vector<double> known;  // in percent
  std::set<audit::Channel> without;
  std::optional<std::uint64_t> seed;
  bool json = false;
  std::string html;
  bool injection = false;
};

LoadedWorkload workload_to_attack(const HistoryOptions& options, const audit::Settings& settings) {
  if (!options.workload.empty()) return {load_workload(options.workload, options.read.encoding)};
  if (options.paths.empty())
    throw Error("attack needs documents, --workload or --injection; see `espcks attack --help`");
  Corpus corpus = load_corpus(options, settings.workers);
  crypto::SeededRandom random(settings.seed, "workload");
  if (corpus.queries.empty())
    corpus.queries = sample_queries(corpus.documents, options.samples, random);
  return {add_then_search(corpus.documents, corpus.queries), corpus.unread_files};
}

Result run_attack(const GlobalOptions& global, const AttackOptions& options) {
  const audit::Settings settings{.seed = seed_or_any(options.seed), .workers = global.workers()};
  if (options.injection) {
    const audit::InjectionReport report = audit::run_injections(settings);
    print(options.json ? render_json(report) : render_text(report));
    return {};
  }
  require_writable({page_output(options.html, "attack")}, input_paths(options.history));
  const std::vector<double> shares =
      options.known.empty() ? std::vector<double>{1, 5, 10, 20, 50, 100} : options.known;
  const LoadedWorkload loaded = workload_to_attack(options.history, settings);
  const audit::AttackReport report =
      attack_with_known_data(loaded.workload, shares, settings, options.without);
  print(options.json ? render_json(report) : render_page(*audit::text_page(true), report));
  if (!options.html.empty()) {
    write_output(options.html,
                 render_page(*audit::html_page("attack", "What the leakage costs"), report));
  }
  return {.has_error = loaded.unread_files > 0};
}

}  // namespace

void define_attack(CommandLine& line) {
  auto [flags, options] = line.add(kAttackHelp, run_attack);
  const auto [paths, workload] = add_history_flags(
      flags, options.history, "Documents to add and search", "Queries to sample (default: 50)");
  const Flag known = flags.percentages(
      "--known", options.known,
      "The share of documents that the server knows; may be repeated (default: several)");
  const Flag without = flags.choices("--without", options.without,
                                     {{"upload-order", audit::Channel::upload_order},
                                      {"filter-bits", audit::Channel::filter_bits}},
                                     "Hide this leak from the attacker; may be repeated");
  add_seed_flag(flags, options.seed);
  flags.toggle("--json", options.json, "Print JSON, with the words that are named");
  const Flag html =
      flags.text("--html", "FILE", options.html, "Also write a page that plots the figures");
  flags.toggle("--injection", options.injection, "Run the file-injection experiment instead")
      .excludes({paths, workload, known, without, html});
  add_read_flags(flags, options.history.read);
}

}  // namespace espcks::cli
