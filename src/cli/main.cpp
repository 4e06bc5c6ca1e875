#include <CLI/CLI.hpp>
#include <unistd.h>

#include <csignal>

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"

namespace espcks::cli {
namespace {

using scheme::Profile;

constexpr const char* kFooter = R"(Examples:
  espcks explain                         check the paper: its example, line by line
  espcks audit --compare ~/notes         validate leakage: what each profile shows the server
  espcks refute --leakage-command CMD    find a counterexample to your leakage function
  espcks attack --known 20 ~/notes       the query words that the leakage gives away
  espcks audit --client-command CMD      gate an implementation in CI
  espcks init && espcks add ~/notes      the vault: encrypt a folder into ./.espcks
  espcks search budget 2024              and find the documents that have both words

Exit codes: 0 success, 1 a finding (for the vault: nothing found), 2 error.)";

constexpr const char* kExplainFooter = R"(Examples:
  espcks explain                       the paper's Table 3, as printed: it shows the flaw F1
  espcks explain --profile repaired    the same attempt fails
  espcks explain --workload spec/workloads/forward-link.txt --html page.html
  espcks explain --trace server.jsonl

A workload has one step a line: add ID WORD..., del ID WORD..., commit, search WORD...
It prints the keys, which come from the seed. It never opens a vault.
The manual's explain.md says how --json encodes each value.)";

constexpr const char* kInitFooter = R"(Which profile?
  repaired  The default, and the one for real documents.
  paper     The scheme as printed. It leaks what it claims to hide: for study only.)";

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

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "espcks " ESPCKS_VERSION);
    app_.require_subcommand(1);
    app_.fallthrough();
    text(app_, "--vault", "DIR", arguments_.vault, "The vault's folder (default: ./.espcks)")
        ->envname("ESPCKS_VAULT");
    text(app_, "--server", "HOST:PORT", arguments_.server, "Use this server, not the recorded one");
    number(app_, "--threads", arguments_.threads, 1U, 1024U,
           "Threads to use (default: one for each core)");
    define_explain();
    define_audit();
    define_refute();
    define_attack();
    group_ = "The vault, an application of the scheme";
    define_updates();
    define_queries();
    define_parties();
    app_.footer(kFooter);  // last, or every command would inherit it
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(shielded(app_, std::span(argv, argv + argc).subspan(argc > 0 ? 1 : 0)));
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app_.exit(error);
      const auto chosen = app_.get_subcommands();
      const auto unused = app_.remaining(/*recurse=*/true);
      if (chosen.empty() && !unused.empty()) {
        say(concat("unknown command ", unused.front(), "; see `espcks --help`"));
      } else if (!unused.empty()) {
        say(concat("unexpected argument ", unshielded(unused.front()), "; see `espcks --help`"));
      } else {
        say(concat(error.what(), "; see `espcks --help`"));
      }
      return kFailure;
    }
    arguments_.program = argv[0];
    if (!text_fields_.empty()) arguments_.read.text_fields = text_fields_;
    return commands_.at(app_.get_subcommands().front())(arguments_);
  }

 private:
  using Command = int (*)(const Arguments&);

  CLI::App& command(const char* name, const char* summary, Command action, const char* footer) {
    CLI::App* app = app_.add_subcommand(name, summary)->footer(footer)->group(group_);
    commands_[app] = action;
    return *app;
  }

  void add_capacity(CLI::App& app) {
    number(app, "--capacity", arguments_.capacity, 1U, wire::kMaxTriples,
           "For the paper profile: the most triples that it will hold (default: 100000)");
  }

  void add_name_formats(CLI::App& app) {
    CLI::Option* json = app.add_flag("--json", arguments_.json, "Print JSON");
    app.add_flag("-0,--null", arguments_.null, "Print exact names, each ended by a zero byte")
        ->excludes(json);
  }

  void add_read_options(CLI::App& app) {
    using documents::Format;
    documents::ReadOptions& read = arguments_.read;
    choice(app, "--format", read.format,
           {{"auto", Format::detect},
            {"text", Format::text},
            {"html", Format::html},
            {"mail", Format::mail},
            {"mbox", Format::mbox},
            {"jsonl", Format::jsonl},
            {"csv", Format::csv},
            {"json", Format::json}},
           "Read every file as this; csv and json are inverted indexes (default: auto)");
    text(app, "--id-field", "NAME", read.id_field, "A record's id (default: id)");
    texts(app, "--text-field", "NAME", text_fields_,
          "A record's text; may be repeated (default: text and content)");
    text(app, "--keywords-field", "NAME", read.keywords_field,
         "A record's keyword list (default: keywords)");
    text(app, "--encoding", "NAME", arguments_.read.encoding,
         "The encoding of files that are not UTF-8 and have no byte-order mark");
    texts(app, "--exclude", "GLOB", read.excluded,
          "Leave out these files and folders; may be repeated");
    CLI::Option* converter = text(app, "--pre", "COMMAND", read.converter,
                                  "Index what this program prints, given each file's path");
    texts(app, "--pre-glob", "GLOB", read.converted,
          "Use --pre on these files only; may be repeated")
        ->needs(converter);
  }

  void define_updates() {
    CLI::App& init = command("init", "Make a new vault, with new keys", run_init, kInitFooter);
    choice(init, "--profile", arguments_.profile,
           {{"repaired", Profile::repaired}, {"paper", Profile::paper}}, "Default: repaired");
    add_capacity(init);

    CLI::App& add = command("add", "Add files and folders, or replace those that changed", run_add,
                            "Example:\n  espcks add notes/ inbox.mbox");
    texts(add, "PATH", "", arguments_.items, "Files and folders")->required();
    add.add_flag("--prune", arguments_.prunes, "Also remove what has gone from these folders");
    add_read_options(add);

    CLI::App& remove = command("remove", "Remove documents", run_remove,
                               "Example:\n  espcks remove notes/old.txt");
    texts(remove, "NAME", "", arguments_.items, "A name that search prints, a folder or a mailbox")
        ->required();
  }

  void define_queries() {
    CLI::App& search = command("search", "List the documents that have all the words", run_search,
                               "Example:\n  espcks search cafe smith");
    texts(search, "WORD", "", arguments_.items, "Case and accents do not matter")->required();
    add_name_formats(search);

    add_name_formats(command("list", "List all the documents", run_list, ""));

    CLI::App& get = command("get", "Write a document's original bytes to stdout", run_get,
                            "Example:\n  espcks get notes/plan.txt > plan.txt");
    value(get, "NAME", "", "A name that search prints", [this](const std::string& name) {
      arguments_.items = {name};
    })->required();

    command("status", "Describe the vault and its index", run_status, "")
        .add_flag("--json", arguments_.json, "Print JSON");
  }

  void define_parties() {
    CLI::App& grant =
        command("grant", "Write a vault for a search user or for the server", run_grant,
                "Example:\n  espcks grant user for-alice --server 127.0.0.1:7433");
    choice(grant, "ROLE", arguments_.role,
           {{"user", party::Role::user}, {"server", party::Role::server}},
           "A user can search and get. The server can read nothing.")
        ->required();
    text(grant, "OUT", "DIR", arguments_.out, "A new folder")->required();

    CLI::App& serve = command("serve", "Run the server over TLS, until SIGTERM", run_serve,
                              "Example:\n  espcks --vault for-server serve --listen 127.0.0.1:0");
    text(serve, "--listen", "HOST:PORT", arguments_.listen, "Default: 127.0.0.1:7433");
    text(serve, "--trace", "FILE", arguments_.trace,
         "Append all that the server sees to this file");

    CLI::App& rebuild =
        command("rebuild", "Re-encrypt under new keys: reclaims space and revokes users",
                run_rebuild, "It also recovers an owner's vault that is behind its server.");
    add_capacity(rebuild);
    rebuild.add_flag("--accept-loss", arguments_.accepts_loss,
                     "Go on although the server has lost updates");
  }

  void define_explain() {
    Arguments& a = arguments_;
    CLI::App& app =
        command("explain", "Run the paper's algorithms line by line, and show what leaks",
                run_explain, kExplainFooter);
    auto* workload = text(app, "--workload", "FILE", a.workload,
                          "A small history (default: the paper's Table 3)");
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

  void define_audit() {
    Arguments& a = arguments_;
    CLI::App& app = command("audit", "Compare what the server sees with a leakage function",
                            run_audit, kAuditFooter);
    auto* paths = texts(app, "PATH", "", a.items, "Documents to build a history from");
    auto* workload =
        text(app, "--workload", "FILE", a.workload, "A history to run")->excludes(paths);
    add_query_options(app, paths, "Queries to sample; each is asked twice (default: 50)");
    auto* profile = choice(
        app, "--profile", a.profile,
        {{"repaired", Profile::repaired}, {"paper", Profile::paper}, {"odxt", Profile::odxt}},
        "Default: repaired");
    add_leakage(app);
    auto* compare = app.add_flag("--compare", a.compare, "Set the three profiles side by side");
    add_seed(app);
    auto* json = app.add_flag("--json", a.json, "Print JSON");
    auto* rows =
        app.add_flag("--rows", a.shows_rows, "Show each search's rows, as allowed and as seen")
            ->excludes(json);
    auto* html = text(app, "--html", "FILE", a.html, "Also write a page that draws each finding");
    auto* trace = text(app, "--trace", "FILE", a.trace, "Also write the trace")->excludes(compare);
    auto* check = text(app, "--check", "TRACE", a.check, "Audit a recorded trace of the workload")
                      ->needs(workload)
                      ->excludes(compare, trace);
    auto* versus =
        text(app, "--versus", "FILE", a.versus, "Try to tell this workload from the other")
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
    add_commands(app, {compare, check, injection})
        ->excludes(paths, workload, profile, trace, shrink, html, rows);
    app.get_option("--server-command")->excludes(versus);
    add_read_options(app);
  }

  /// Returns --replay.
  CLI::Option* add_commands(CLI::App& app, const std::vector<CLI::Option*>& excluded) {
    Arguments& a = arguments_;
    auto* client = command_line(app, "--client-command", a.client_command,
                                "Audit this client, which speaks the protocol of drivers.md");
    auto* server = command_line(app, "--server-command", a.server_command, "Audit this server");
    auto* mutations = number(app, "--mutations", a.mutations, 0U, 1'000'000'000U,
                             "Mutated conversations to send the server (default: 1000)")
                          ->needs(server);
    auto* only = choice(
        app, "--only", a.only, {{"conformance", Only::conformance}, {"leakage", Only::leakage}},
        "Fail only on a mistake of the command, or judge a changed client by its view");
    for (CLI::Option* option : {client, server, only, add_timeout(app)}) {
      for (CLI::Option* other : excluded) option->excludes(other);
    }
    return text(app, "--replay", "TRACE", a.replay, "Send the server a conversation from --shrink")
        ->needs(server)
        ->excludes(client, mutations);
  }

  void define_refute() {
    Arguments& a = arguments_;
    CLI::App& app =
        command("refute", "Look for two histories with equal leakage and different views",
                run_refute, kRefuteFooter);
    command_line(app, "--leakage-command", a.leakage_command, "Your own leakage function")
        ->excludes(add_leakage(app));
    choice(app, "--profile", a.profile,
           {{"repaired", Profile::repaired}, {"paper", Profile::paper}}, "Default: repaired");
    command_line(app, "--client-command", a.client_command,
                 "Run this client, which may change the scheme");
    number(app, "--histories", a.histories, 1U, 1'000'000'000U,
           "How many to try (default: 250000)");
    add_seed(app);
    app.add_flag("--json", a.json, "Print JSON");
    add_timeout(app);
  }

  void define_attack() {
    Arguments& a = arguments_;
    CLI::App& app =
        command("attack", "Name query words from the leakage, given some of the documents",
                run_attack, kAttackFooter);
    auto* paths = texts(app, "PATH", "", a.items, "Documents to add and search");
    auto* workload =
        text(app, "--workload", "FILE", a.workload, "A history to run")->excludes(paths);
    add_query_options(app, paths, "Queries to sample (default: 50)");
    auto* known = percentages(
        app, "--known", a.known,
        "The share of documents that the server knows; may be repeated (default: several)");
    add_seed(app);
    app.add_flag("--json", a.json, "Print JSON, with the words that are named");
    auto* html = text(app, "--html", "FILE", a.html, "Also write a page that plots the figures");
    app.add_flag("--injection", a.injection, "Run the file-injection experiment instead")
        ->excludes(paths, workload, known, html);
    add_read_options(app);
  }

  void add_query_options(CLI::App& app, CLI::Option* paths, const char* about_samples) {
    auto* query = texts(app, "--query", "WORDS", arguments_.queries,
                        "Ask this, not sampled queries; may be repeated")
                      ->needs(paths);
    auto* samples =
        number(app, "--samples", arguments_.samples, 1U, 100'000U, about_samples)->needs(paths);
    text(app, "--queries", "FILE", arguments_.query_log,
         "Ask this log, a query a line, once and with no edits")
        ->needs(paths)
        ->excludes(query, samples);
  }

  CLI::Option* add_leakage(CLI::App& app) {
    using audit::LeakageFunction;
    return choice(app, "--leakage", arguments_.leakage,
                  {{"corrected", LeakageFunction::corrected}, {"paper", LeakageFunction::paper}},
                  "Default: corrected");
  }

  void add_seed(CLI::App& app) {
    number<std::uint64_t>(app, "--seed", arguments_.seed, 0, UINT64_MAX, "Repeat an earlier run");
  }

  CLI::Option* add_timeout(CLI::App& app) {
    return number(app, "--timeout", arguments_.timeout, 1U, 86'400U,
                  "Seconds to wait for each line from a command (default: 30)");
  }

  CLI::App app_{
      "The reference implementation of ESP-CKS, conjunctive search over encrypted data, and its "
      "auditor.",
      "espcks"};
  const char* group_ = "The scheme and its auditor";
  Arguments arguments_;
  std::vector<std::string> text_fields_;
  std::map<const CLI::App*, Command> commands_;
};

/// A read of a mapped file reports an I/O error in this way. Nothing is lost, as in any crash.
extern "C" void exit_on_bus_error(int /*signal*/) {
  constexpr std::string_view kMessage =
      "espcks: cannot read the index: the disk failed, or its file was cut short while in use\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, kMessage.data(), kMessage.size());
  ::_exit(kFailure);
}

}  // namespace
}  // namespace espcks::cli

int main(int argc, char** argv) {
  // Past a file-size limit, a write should fail with an error and not kill the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  static_cast<void>(std::signal(SIGBUS, espcks::cli::exit_on_bus_error));
  try {
    const int code = espcks::cli::CommandLine().run(argc, argv);
    espcks::cli::clear_progress();
    return code;
  } catch (const std::bad_alloc&) {
    espcks::cli::say("out of memory");
  } catch (const std::exception& error) {
    espcks::cli::say(error.what());
  }
  return espcks::cli::kFailure;
}
