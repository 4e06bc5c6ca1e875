#include <CLI/CLI.hpp>

#include "cli/command_line.hpp"
#include "cli/options.hpp"

namespace espcks::cli {
namespace {

using scheme::Profile;

constexpr const char* kExplainFooter = R"(Examples:
  espcks explain                       the paper's Table 3, as printed: it shows the flaw F1
  espcks explain --profile repaired    the same attempt fails
  espcks explain --workload spec/workloads/forward-link.txt --html page.html
  espcks explain --trace server.jsonl

A workload has one step a line: add ID WORD..., del ID WORD..., commit, search WORD...
It prints the keys, which come from the seed. It never opens a vault.
The manual's explain.md says how --json encodes each value.)";

constexpr const char* kAuditFooter = R"(Examples:
  espcks audit ~/notes --query "budget 2024"
  espcks audit --workload table3.txt --profile paper --leakage paper --html report.html
  espcks audit --check server.jsonl --workload history.txt
  espcks audit --client-command "python3 my_client.py" --only conformance --shrink small.jsonl

With no PATH and no workload, it runs a built-in history.
A workload has one step a line: add ID WORD..., del ID WORD..., commit, search WORD...
A line may also be JSON: {"step":"add","id":"my notes.txt","words":["#1","fig"]}
Exit codes: 0 no finding, 1 a finding, 2 error.)";

constexpr const char* kRefuteFooter = R"(Examples:
  espcks refute --leakage paper
  espcks refute --leakage-command "python3 spec/functions/corrected.py"

The command reads {"history":[...]} and writes {"leakage":ANY}, one a line; see the manual's refute.md.
Exit codes: 0 no witness, which is no proof; 1 a witness; 2 error.)";

constexpr const char* kAttackFooter = R"(Examples:
  espcks attack ~/notes --queries log.txt --html attack.html
  espcks attack --known 20 --workload history.txt --json

The server knows the vocabulary and that share of the documents; see the manual's attack.md.)";

void add_query_options(CLI::App& app, Arguments& a, CLI::Option* paths, const char* about_samples) {
  auto* query =
      texts(app, "--query", "WORDS", a.queries, "Ask this, not sampled queries; may be repeated")
          ->needs(paths);
  auto* samples = number(app, "--samples", a.samples, 1U, 100'000U, about_samples)->needs(paths);
  text(app, "--queries", "FILE", a.query_log,
       "Ask this log, a query a line, once and with no edits")
      ->needs(paths)
      ->excludes(query, samples);
}

CLI::Option* add_leakage(CLI::App& app, Arguments& a) {
  using audit::LeakageFunction;
  return choice(app, "--leakage", a.leakage,
                {{"corrected", LeakageFunction::corrected}, {"paper", LeakageFunction::paper}},
                "Default: corrected");
}

void add_seed(CLI::App& app, Arguments& a) {
  number<std::uint64_t>(app, "--seed", a.seed, 0, UINT64_MAX, "Repeat an earlier run");
}

CLI::Option* add_timeout(CLI::App& app, Arguments& a) {
  return number(app, "--timeout", a.timeout, 1U, 86'400U,
                "Seconds to wait for each line from a command (default: 30)");
}

/// Returns --replay.
CLI::Option* add_commands(CLI::App& app, Arguments& a, const std::vector<CLI::Option*>& excluded) {
  auto* client = command_line(app, "--client-command", a.client_command,
                              "Audit this client, which speaks the protocol of drivers.md");
  auto* server = command_line(app, "--server-command", a.server_command, "Audit this server");
  auto* mutations = number(app, "--mutations", a.mutations, 0U, 1'000'000'000U,
                           "Mutated conversations to send the server (default: 1000)")
                        ->needs(server);
  auto* only = choice(
      app, "--only", a.only, {{"conformance", Only::conformance}, {"leakage", Only::leakage}},
      "Fail only on a mistake of the command, or judge a changed client by its view");
  for (CLI::Option* option : {client, server, only, add_timeout(app, a)}) {
    for (CLI::Option* other : excluded) option->excludes(other);
  }
  return text(app, "--replay", "TRACE", a.replay, "Send the server a conversation from --shrink")
      ->needs(server)
      ->excludes(client, mutations);
}

void define_explain(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& app =
      line.command("explain", "Run the paper's algorithms line by line, and show what leaks",
                   run_explain, kExplainFooter);
  auto* workload =
      text(app, "--workload", "FILE", a.workload, "A small history (default: the paper's Table 3)");
  auto* profile =
      choice(app, "--profile", a.explained_profile,
             {{"repaired", Profile::repaired}, {"paper", Profile::paper}}, "Default: paper");
  auto* seed = number<std::uint64_t>(app, "--seed", a.seed, 0, UINT64_MAX,
                                     "Of the keys and other random values (default: 3)");
  app.add_flag("--all", a.shows_all, "Show every byte and every turn of each loop");
  app.add_flag("--json", a.json, "Print JSON, with every value");
  auto* html = text(app, "--html", "FILE", a.html, "Also write a page");
  text(app, "--encoding", "NAME", a.read.encoding, "The workload's, if it is not UTF-8")
      ->needs(workload);
  text(app, "--trace", "FILE", a.trace, "Decode this recorded trace instead")
      ->excludes(workload, profile, seed, html);
}

void define_audit(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& app = line.command("audit", "Compare what the server sees with a leakage function",
                               run_audit, kAuditFooter);
  auto* paths = texts(app, "PATH", "", a.items, "Documents to build a history from");
  auto* workload = text(app, "--workload", "FILE", a.workload, "A history to run")->excludes(paths);
  add_query_options(app, a, paths, "Queries to sample; each is asked twice (default: 50)");
  auto* profile =
      choice(app, "--profile", a.profile,
             {{"repaired", Profile::repaired}, {"paper", Profile::paper}, {"odxt", Profile::odxt}},
             "Default: repaired");
  add_leakage(app, a);
  auto* compare = app.add_flag("--compare", a.compare, "Set the three profiles side by side");
  add_seed(app, a);
  auto* json = app.add_flag("--json", a.json, "Print JSON");
  auto* rows =
      app.add_flag("--rows", a.shows_rows, "Show each search's rows, as allowed and as seen")
          ->excludes(json);
  auto* html = text(app, "--html", "FILE", a.html, "Also write a page that draws each finding");
  auto* trace = text(app, "--trace", "FILE", a.trace, "Also write the trace")->excludes(compare);
  auto* check = text(app, "--check", "TRACE", a.check, "Audit a recorded trace of the workload")
                    ->needs(workload)
                    ->excludes(compare, trace);
  auto* versus = text(app, "--versus", "FILE", a.versus, "Try to tell this workload from the other")
                     ->needs(workload)
                     ->excludes(compare, trace, check, html, rows);
  number(app, "--runs", a.runs, 1U, 1'000'000U, "Runs of each workload (default: 200)")
      ->needs(versus);
  auto* injection = app.add_flag("--injection", a.injection, "The same as `attack --injection`")
                        ->excludes(paths, workload, profile, compare, trace, html, rows);
  auto* junit = text(app, "--junit", "FILE", a.junit, "Also write a JUnit report of the verdicts")
                    ->excludes(versus, injection);
  auto* shrink = text(app, "--shrink", "FILE", a.shrink, "On a finding, write a small case of it")
                     ->excludes(compare, check, versus, injection);
  app.add_flag("--print-workload", a.prints_workload, "Print the history as JSON Lines, and stop")
      ->excludes(html, trace, check, versus, injection, rows, junit, shrink);
  add_commands(app, a, {compare, check, injection})
      ->excludes(paths, workload, profile, trace, shrink, html, rows);
  app.get_option("--server-command")->excludes(versus);
  line.add_read_options(app);
}

void define_refute(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& app =
      line.command("refute", "Look for two histories with equal leakage and different views",
                   run_refute, kRefuteFooter);
  command_line(app, "--leakage-command", a.leakage_command, "Your own leakage function")
      ->excludes(add_leakage(app, a));
  choice(app, "--profile", a.profile, {{"repaired", Profile::repaired}, {"paper", Profile::paper}},
         "Default: repaired");
  command_line(app, "--client-command", a.client_command,
               "Run this client, which may change the scheme");
  number(app, "--histories", a.histories, 1U, 1'000'000'000U, "How many to try (default: 250000)");
  add_seed(app, a);
  app.add_flag("--json", a.json, "Print JSON");
  add_timeout(app, a);
}

void define_attack(CommandLine& line) {
  Arguments& a = line.arguments;
  CLI::App& app =
      line.command("attack", "Name query words from the leakage, given some of the documents",
                   run_attack, kAttackFooter);
  auto* paths = texts(app, "PATH", "", a.items, "Documents to add and search");
  auto* workload = text(app, "--workload", "FILE", a.workload, "A history to run")->excludes(paths);
  add_query_options(app, a, paths, "Queries to sample (default: 50)");
  auto* known = percentages(
      app, "--known", a.known,
      "The share of documents that the server knows; may be repeated (default: several)");
  add_seed(app, a);
  app.add_flag("--json", a.json, "Print JSON, with the words that are named");
  auto* html = text(app, "--html", "FILE", a.html, "Also write a page that plots the figures");
  app.add_flag("--injection", a.injection, "Run the file-injection experiment instead")
      ->excludes(paths, workload, known, html);
  line.add_read_options(app);
}

}  // namespace

void define_study_commands(CommandLine& line) {
  define_explain(line);
  define_audit(line);
  define_refute(line);
  define_attack(line);
}

}  // namespace espcks::cli
