#include <CLI/CLI.hpp>

#include <csignal>

#include "espcks/base/text.hpp"
#include "espcks/cli/commands.hpp"
#include "espcks/cli/terminal.hpp"

namespace espcks::cli {
namespace {

using scheme::Profile;

constexpr const char* kFooter = R"(Examples:
  espcks init && espcks add ~/notes      encrypt a folder into ./.espcks
  espcks search budget 2024              the documents that have both words
  espcks audit --compare ~/notes         what each profile shows the server

Exit codes: 0 found, 1 nothing found (for audit: a finding), 2 error.)";

constexpr const char* kInitFooter = R"(Which profile?
  repaired  The default, and the one for real documents.
  paper     The scheme as printed. It leaks what it claims to hide: for study only.)";

constexpr const char* kAuditFooter = R"(Examples:
  espcks audit ~/notes --query "budget 2024"
  espcks audit --workload table3.txt --profile paper --leakage paper --html report.html
  espcks audit --check server.jsonl --workload history.txt
  espcks audit --client-command "python3 my_client.py"

With no PATH and no workload, it runs a built-in history.
A workload has one step a line: add ID WORD..., del ID WORD..., commit, search WORD...
Exit codes: 0 no finding, 1 a finding, 2 error.)";

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "espcks " ESPCKS_VERSION);
    app_.require_subcommand(1);
    app_.fallthrough();
    app_.add_option("--vault", arguments_.vault, "The vault's folder (default: ./.espcks)")
        ->envname("ESPCKS_VAULT")
        ->type_name("DIR");
    text(app_, "--server", "HOST:PORT", arguments_.server, "Use this server, not the recorded one");
    app_.add_option("--threads", arguments_.threads, "Threads to use (default: one for each core)")
        ->check(CLI::Range(1U, 1024U));
    define_updates();
    define_queries();
    define_parties();
    define_audit();
    app_.footer(kFooter);  // last, or every command would inherit it
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app_.exit(error);
      const auto chosen = app_.get_subcommands();
      const auto unused = app_.remaining(/*recurse=*/true);
      if (chosen.empty() && !unused.empty()) {
        say(concat("unknown command ", unused.front(), "; see `espcks --help`"));
      } else if (!unused.empty() && unused.front().starts_with('-') && unused.front() != "--") {
        say(concat("unknown flag ", unused.front(), "; see `espcks ", chosen.front()->get_name(),
                   " --help`, or put -- before a name that starts with a dash"));
      } else {
        say(concat(error.what(), "; see `espcks --help`"));
      }
      return kFailure;
    }
    return commands_.at(app_.get_subcommands().front())(arguments_);
  }

 private:
  using Command = int (*)(const Arguments&);

  CLI::App& command(const char* name, const char* summary, Command action, const char* footer) {
    CLI::App* app = app_.add_subcommand(name, summary)->footer(footer);
    commands_[app] = action;
    return *app;
  }

  static CLI::Option* text(CLI::App& app, const char* flag, const char* type, std::string& value,
                           const char* help) {
    return app.add_option(flag, value, help)->type_name(type);
  }

  template <class Value>
  static CLI::Option* choice(CLI::App& app, const char* flag, Value& value,
                             const std::map<std::string, Value>& names, const char* help) {
    std::vector<std::string> allowed;
    allowed.reserve(names.size());
    for (const auto& name : names) allowed.push_back(name.first);
    const auto set = [&value, names](const std::string& name) { value = names.at(name); };
    return app.add_option_function<std::string>(flag, set, help)->check(CLI::IsMember(allowed));
  }

  void add_capacity(CLI::App& app) {
    app.add_option("--capacity", arguments_.capacity,
                   "For the paper profile: the most triples that it will hold (default: 100000)")
        ->check(CLI::Range(1U, wire::kMaxTriples));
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
    const auto set_text_field = [&read](const std::string& name) { read.text_fields = {name}; };
    app.add_option_function<std::string>("--text-field", set_text_field,
                                         "A record's text (default: text and content)")
        ->type_name("NAME");
    text(app, "--keywords-field", "NAME", read.keywords_field,
         "A record's keyword list (default: keywords)");
    text(app, "--encoding", "NAME", arguments_.read.encoding,
         "The encoding of files that are not UTF-8 and have no byte-order mark");
  }

  void define_updates() {
    CLI::App& init = command("init", "Make a new vault, with new keys", run_init, kInitFooter);
    choice(init, "--profile", arguments_.profile,
           {{"repaired", Profile::repaired}, {"paper", Profile::paper}}, "Default: repaired");
    add_capacity(init);

    CLI::App& add = command("add", "Add files and folders, or replace those that changed", run_add,
                            "Example:\n  espcks add notes/ inbox.mbox");
    add.add_option("PATH", arguments_.items, "Files and folders")->required();
    add_read_options(add);

    command("remove", "Remove documents", run_remove, "Example:\n  espcks remove notes/old.txt")
        .add_option("NAME", arguments_.items, "A name that search prints, a folder or a mailbox")
        ->required();
  }

  void define_queries() {
    CLI::App& search = command("search", "List the documents that have all the words", run_search,
                               "Example:\n  espcks search cafe smith");
    search.add_option("WORD", arguments_.items, "Case and Latin accents do not matter")->required();
    CLI::Option* json = search.add_flag("--json", arguments_.json, "Print JSON");
    search.add_flag("-0,--null", arguments_.null, "Print exact names, each ended by a zero byte")
        ->excludes(json);

    command("get", "Write a document's original bytes to stdout", run_get,
            "Example:\n  espcks get notes/plan.txt > plan.txt")
        .add_option("NAME", arguments_.items, "A name that search prints")
        ->required()
        ->expected(1);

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

  void define_audit() {
    Arguments& a = arguments_;
    CLI::App& app = command("audit", "Compare what the server sees with a leakage function",
                            run_audit, kAuditFooter);
    auto* paths = app.add_option("PATH", a.items, "Documents to build a history from");
    auto* workload =
        text(app, "--workload", "FILE", a.workload, "A history to run")->excludes(paths);
    app.add_option("--query", a.queries, "Ask this, not sampled queries; may be repeated")
        ->allow_extra_args(false)
        ->needs(paths);
    app.add_option("--samples", a.samples, "Queries to sample; each is asked twice (default: 50)")
        ->check(CLI::Range(1U, 100'000U))
        ->needs(paths);
    auto* profile = choice(
        app, "--profile", a.profile,
        {{"repaired", Profile::repaired}, {"paper", Profile::paper}, {"odxt", Profile::odxt}},
        "Default: repaired");
    choice(app, "--leakage", a.leakage,
           {{"corrected", audit::LeakageFunction::corrected},
            {"paper", audit::LeakageFunction::paper}},
           "Default: corrected");
    auto* compare = app.add_flag("--compare", a.compare, "Set the three profiles side by side");
    app.add_option("--seed", a.seed, "Repeat an earlier run")->check(CLI::NonNegativeNumber);
    app.add_flag("--json", a.json, "Print JSON");
    auto* html = text(app, "--html", "FILE", a.html, "Also write a page that draws each finding");
    auto* trace = text(app, "--trace", "FILE", a.trace, "Also write the trace")->excludes(compare);
    auto* check = text(app, "--check", "TRACE", a.check, "Audit a recorded trace of the workload")
                      ->needs(workload)
                      ->excludes(compare, trace);
    auto* versus =
        text(app, "--versus", "FILE", a.versus, "Try to tell this workload from the other")
            ->needs(workload)
            ->excludes(compare, trace, check, html);
    app.add_option("--runs", a.runs, "Runs of each workload (default: 200)")
        ->check(CLI::Range(1U, 1'000'000U))
        ->needs(versus);
    auto* injection = app.add_flag("--injection", a.injection, "Run the file-injection experiment")
                          ->excludes(paths, workload, profile, compare, trace, html);
    for (CLI::Option* option : define_commands(app))
      option->excludes(compare, check, versus, injection);
    add_read_options(app);
  }

  std::array<CLI::Option*, 3> define_commands(CLI::App& audit) {
    const CLI::Validator is_command(
        [](const std::string& line) { return trimmed(line).empty() ? "the command is empty" : ""; },
        "");
    return {text(audit, "--client-command", "CMD", arguments_.client_command,
                 "Audit this client, which speaks the protocol of drivers.md")
                ->check(is_command),
            text(audit, "--server-command", "CMD", arguments_.server_command, "Audit this server")
                ->check(is_command),
            audit
                .add_option("--timeout", arguments_.timeout,
                            "Seconds to wait for each line from a command (default: 30)")
                ->check(CLI::Range(1U, 86'400U))};
  }

  CLI::App app_{"Conjunctive keyword search over encrypted documents, and its leakage auditor.",
                "espcks"};
  Arguments arguments_;
  std::map<const CLI::App*, Command> commands_;
};

}  // namespace
}  // namespace espcks::cli

int main(int argc, char** argv) {
  // Past a file-size limit, a write should fail with an error and not kill the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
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
