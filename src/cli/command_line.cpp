#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>

#include "cli/options.hpp"
#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"

namespace espcks::cli {
namespace {

constexpr const char* kFooter = R"(Examples:
  espcks explain                         check the paper: its example, line by line
  espcks audit --compare ~/notes         validate leakage: what each profile shows the server
  espcks refute --leakage-command CMD    find a counterexample to your leakage function
  espcks attack --known 20 ~/notes       the query words that the leakage gives away
  espcks audit --client-command CMD      gate an implementation in CI
  espcks init && espcks add ~/notes      the vault: encrypt a folder into ./.espcks
  espcks search budget 2024              and find the documents that have both words

Exit codes: 0 success, 1 a finding (for the vault: nothing found), 2 error.)";

}  // namespace

CommandLine::CommandLine() {
  app_.set_version_flag("--version", "espcks " ESPCKS_VERSION);
  app_.require_subcommand(1);
  app_.fallthrough();
  text(app_, "--vault", "DIR", arguments.vault, "The vault's folder (default: ./.espcks)")
      ->envname("ESPCKS_VAULT");
  text(app_, "--server", "HOST:PORT", arguments.server, "Use this server, not the recorded one");
  number(app_, "--threads", arguments.threads, 1U, 1024U,
         "Threads to use (default: one for each core)");
  define_study_commands(*this);
  group_ = "The vault, an application of the scheme";
  define_vault_commands(*this);
  app_.footer(kFooter);  // last, or every command would inherit it
}

int CommandLine::run(int argc, char** argv) {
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
  arguments.program = argv[0];
  if (!text_fields_.empty()) arguments.read.text_fields = text_fields_;
  return commands_.at(app_.get_subcommands().front())(arguments);
}

CLI::App& CommandLine::command(const char* name, const char* summary, Command action,
                               const char* footer) {
  CLI::App* app = app_.add_subcommand(name, summary)->footer(footer)->group(group_);
  commands_[app] = action;
  return *app;
}

void CommandLine::add_read_options(CLI::App& app) {
  using documents::Format;
  documents::ReadOptions& read = arguments.read;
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
  text(app, "--encoding", "NAME", arguments.read.encoding,
       "The encoding of files that are not UTF-8 and have no byte-order mark");
  texts(app, "--exclude", "GLOB", read.excluded,
        "Leave out these files and folders; may be repeated");
  CLI::Option* converter = text(app, "--pre", "COMMAND", read.converter,
                                "Index what this program prints, given each file's path");
  texts(app, "--pre-glob", "GLOB", read.converted, "Use --pre on these files only; may be repeated")
      ->needs(converter);
}

}  // namespace espcks::cli
