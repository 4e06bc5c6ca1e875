#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "leakage/history/cost.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/files.hpp"
#include "tools/attack/attack.hpp"
#include "tools/attack/injection.hpp"
#include "tools/common/unicode/encoding.hpp"
#include "tools/workloads/vocabulary.hpp"

namespace espcks::cli {
namespace {

constexpr CommandHelp kAttackHelp{
    "attack", "Name query words from the leakage, given some of the documents", R"(Examples:
  espcks attack ~/notes --queries log.txt --html attack.html
  espcks attack ~/mail --ranks 101-600 --samples 300 --runs 3 --without upload-order --csv runs.csv

The server knows the vocabulary and that share of the documents; see the manual's attack.md.
It reads a PATH as `add` does, with these flags:
  --format --id-field --text-field --keywords-field --encoding --exclude --pre --pre-glob)"};

struct AttackOptions {
  HistoryOptions history;
  std::optional<audit::Ranks> ranks;
  std::string vocabulary;

  std::vector<double> known;  // in percent
  std::set<audit::FindingKind> without;
  std::size_t runs = 1;
  unsigned seconds = 180;
  std::optional<std::uint64_t> seed;
  bool injection = false;
  std::string client_command;
  scheme::Profile profile = scheme::Profile::repaired;
  audit::KeywordBound keyword_bound;

  bool json = false;
  std::string html;
  std::string csv;
  std::string export_folder;

  [[nodiscard]] bool restricts_keywords() const { return ranks || !vocabulary.empty(); }
};

IndexedWords words_added_in(const audit::Workload& workload) {
  IndexedWords indexed;
  for (const audit::Step& step : workload) {
    if (step.kind == audit::StepKind::add) indexed.insert(step.words.begin(), step.words.end());
  }
  return indexed;
}

/// One keyword a line. For documents, a word that the index lacks as it stands is taken in the form
/// that their words have.
audit::Vocabulary load_vocabulary(const AttackOptions& options, const IndexedWords& indexed) {
  const HistoryOptions& history = options.history;
  const std::string text = load_text(options.vocabulary, history.read.encoding, "list of keywords");
  audit::Vocabulary words;
  for (const std::string_view line : split_at(text, "\n")) {
    std::string word(trimmed(line));
    if (word.empty()) continue;
    if (!indexed.contains(word)) word = to_nfc(word);
    if (!indexed.contains(word) && history.workload.empty()) word = as_keyword(word, history.read);
    words.insert(std::move(word));
  }
  audit::Words absent;
  for (const std::string& word : words) {
    if (!indexed.contains(word)) absent.push_back(word);
  }
  if (!absent.empty()) {
    warn(concat(options.vocabulary, ": no document has ", absent.size(), " of its ",
                counted(words.size(), "word"), ": ", listed(absent, audit::in_quotes, 5),
                ". A line is one keyword, and a stem does not stand for longer words"));
  }
  return words;
}

/// Applies --ranks and --vocabulary, and returns the keywords that are left if either was given.
std::optional<audit::Vocabulary> restrict_keywords(audit::Workload& workload,
                                                   const AttackOptions& options) {
  if (!options.restricts_keywords()) return std::nullopt;
  const auto list = options.vocabulary.empty()
                        ? std::nullopt
                        : std::optional(load_vocabulary(options, words_added_in(workload)));
  audit::Vocabulary kept = choose_keywords(workload, list, options.ranks.value_or(audit::Ranks{}));
  if (const std::size_t searches = keep_only(kept, workload); searches > 0)
    warn(concat("left out ", counted(searches, "search", "searches"),
                " with a word that is not among the ", counted(kept.size(), "chosen keyword")));
  return kept;
}

void warn_of_absent_words_in(const audit::Workload& workload) {
  std::vector<audit::Words> queries;
  for (const audit::Step& step : workload) {
    if (step.kind == audit::StepKind::search && !step.is_dummy) queries.push_back(step.words);
  }
  warn_of_absent_words(queries, words_added_in(workload));
}

LoadedWorkload workload_to_attack(const AttackOptions& options, const audit::Settings& settings) {
  const HistoryOptions& history = options.history;
  if (!history.workload.empty()) {
    audit::Workload workload = load_workload(history);
    restrict_keywords(workload, options);
    warn_of_absent_words_in(workload);
    return {std::move(workload)};
  }
  if (history.paths.empty())
    throw Error("attack needs documents, --workload or --injection; see `espcks attack --help`");
  // A search for a keyword that is left out does not count.
  const std::size_t most_queries =
      options.restricts_keywords() ? audit::kMostAuditedSteps : audit::kMostAttackedSearches;
  Corpus corpus = load_corpus(history, most_queries, settings.workers);
  LoadedWorkload loaded{add_then_search(corpus.documents, corpus.queries), corpus.unread_files};
  const auto kept = restrict_keywords(loaded.workload, options);
  if (!corpus.queries.empty()) return loaded;

  for (audit::Document& document : corpus.documents)
    std::erase_if(document.keywords,
                  [&](const std::string& word) { return kept && !kept->contains(word); });
  crypto::SeededRandom random(settings.seed, "workload");
  for (audit::Words& query : sample_queries(corpus.documents, history.samples, random))
    loaded.workload.push_back({audit::StepKind::search, "", std::move(query)});
  return loaded;
}

/// The view, which marks the folder as an export, then the knowledge and the truth.
std::vector<Output> files_of_export(const Path& folder) {
  std::vector<Output> files{
      {"--export", folder / "view.json", "an earlier export", audit::is_exported_view}};
  for (const char* name : {"knowledge.json", "truth.json"})
    files.push_back(exported_file(folder, name));
  return files;
}

Result run_attack(const GlobalOptions& global, const AttackOptions& options) {
  const audit::Settings settings{.seed = seed_or_any(options.seed),
                                 .workers = global.workers(),
                                 .keyword_bound = options.keyword_bound};
  if (options.injection) {
    const audit::InjectionReport report = audit::run_injections(settings);
    print(options.json ? render_json(report) : render_text(report));
    return {};
  }
  // The last twentieth of the time is kept for ending the work and writing the reports.
  const std::chrono::milliseconds time = std::chrono::seconds(options.seconds);
  audit::AttackMethod method{.runs = options.runs,
                             .without = options.without,
                             .client = launcher_of(options.client_command, kUsualTimeout),
                             .client_profile = options.profile,
                             .deadline = std::chrono::steady_clock::now() + time - time / 20};
  std::vector<std::string> inputs = input_paths(options.history);
  inputs.push_back(options.vocabulary);
  Outputs outputs(inputs);
  const Output html = page_output(options.html, "attack");
  const Output csv{"--csv", options.csv, "a table of `espcks attack`", audit::is_attack_csv};
  outputs.check({html, csv});
  const std::vector<Output> exported = files_of_export(options.export_folder);
  if (!options.export_folder.empty()) {
    require_own_folder(exported.front());
    if (std::filesystem::exists(options.export_folder)) outputs.check(exported);
    method.on_inputs = [&](const audit::GroundTruth& truth, const auto& seen, const auto& draws) {
      outputs.write_together({{exported[0], audit::view_as_json(seen)},
                              {exported[1], knowledge_as_json(truth, draws)},
                              {exported[2], truth_as_json(truth)}});
    };
  }
  const std::vector<double> shares =
      options.known.empty() ? std::vector<double>{1, 5, 10, 20, 50, 100} : options.known;
  const LoadedWorkload loaded = workload_to_attack(options, settings);
  const audit::AttackReport report =
      attack_with_known_data(loaded.workload, shares, settings, method);
  print(options.json ? render_json(report) : render_page(*audit::text_page(true), report));
  outputs.write(csv, [&] { return render_csv(report); });
  outputs.write(html, [&] {
    return render_page(*audit::html_page("attack", "What the leakage costs"), report);
  });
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
  std::map<std::string, audit::FindingKind> channels;
  for (const audit::FindingKind channel : audit::attack::kChannels)
    channels.emplace(name_of(channel), channel);
  const Flag without = flags.choices("--without", options.without, channels,
                                     "Hide this leak from the attacker; may be repeated");
  const Flag ranks = flags.value(
      "--ranks", "A-B", "Keep the keywords of these ranks; 1 is in the most documents",
      [&target = options.ranks](const std::string& typed) { target = audit::parse_ranks(typed); });
  const Flag vocabulary = flags.text("--vocabulary", "FILE", options.vocabulary,
                                     "Keep the keywords of this list, one a line");
  const Flag runs = flags.number("--runs", options.runs, 1U, 1000U,
                                 "Draw the known documents this often (default: 1)");
  const Flag time = flags.number("--time", options.seconds, 1U, 10'000'000U,
                                 "Seconds after which it reports what it has (default: 180)");
  const Flag client = flags.shell_command("--client-command", options.client_command,
                                          "Also attack this variant of --profile");
  add_profile_flag(flags, options.profile).needs(client);
  const Flag padding = add_padding_flag(flags, options.keyword_bound);
  add_seed_flag(flags, options.seed);
  flags.toggle("--json", options.json, "Print JSON, with the words that are named");
  const Flag html =
      flags.text("--html", "FILE", options.html, "Also write a page that plots the figures");
  const Flag csv =
      flags.text("--csv", "FILE", options.csv, "Also write a row for each run, share and level");
  const Flag folder = flags.text("--export", "DIR", options.export_folder,
                                 "Also write the view, the knowledge and the truth");
  flags.toggle("--injection", options.injection, "Run the file-injection experiment instead")
      .excludes({paths, workload, known, without, ranks, vocabulary, runs, time, client, padding,
                 html, csv, folder});
  flags.hide_the_rest();
  add_read_flags(flags, options.history.read);
}

}  // namespace espcks::cli
