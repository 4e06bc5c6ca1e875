// All the use of CLI11.
//
// Left alone, CLI11 changes values: it splits "[a,b]", takes "++", "%%" and "{}" as syntax, and
// mishandles "--". So each value is escaped before CLI11 sees it, with a zero byte in front, which
// no real argument can have. `Flags::value` takes that byte off again.
#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>

#include <sstream>

#include "cli/terminal.hpp"
#include "support/text.hpp"

namespace espcks::cli {
namespace {

constexpr const char* kFooter = R"(Examples:
  espcks explain                         check the paper: its example, line by line
  espcks audit --compare ~/notes         validate leakage: what each profile shows the server
  espcks refute --leakage-command CMD    find a counterexample to your leakage function
  espcks attack --known 20 ~/notes       the query words that the leakage gives away
  espcks gate --client-command CMD       test your own implementation in CI
  espcks init && espcks add ~/notes      the vault: encrypt a folder into ./.espcks
  espcks search budget 2024              and find the documents that have both words

Exit codes: 0 success, 1 a finding (for the vault: nothing found), 2 error.)";

/// CLI11 has hidden flags of its own, but it leaves their names out of its errors too.
constexpr const char* kUnlistedGroup = "Unlisted";

std::string escaped_value(const std::string& value) { return '\0' + value; }

std::string typed_value(const std::string& escaped) { return replaced(escaped, {"\0", 1}, ""); }

/// CLI11 would list beside each flag all those that it needs or excludes, which buries the help.
/// The error for a wrong combination names the two flags. From version 2.5 it would also reflow the
/// examples into a paragraph, and spread the help over more than a screen.
class ShortHelp final : public CLI::Formatter {
 public:
  ShortHelp() { column_width(kColumn); }

  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode mode) const override {
    const std::string footer = app->get_footer();
    return concat(app->get_description(), "\n", trimmed(make_usage(app, std::move(name))), "\n",
                  make_positionals(app), make_groups(app, mode), make_subcommands(app, mode), "\n",
                  footer, footer.empty() ? "" : "\n");
  }

  std::string make_group(std::string group, bool is_positional,
                         std::vector<const CLI::Option*> options) const override {
    if (group == kUnlistedGroup) return "";
    return Formatter::make_group(std::move(group), is_positional, std::move(options));
  }

  std::string make_option(const CLI::Option* option, bool is_positional) const override {
    const std::string name =
        concat("  ", make_option_name(option, is_positional), make_option_opts(option));
    const std::string gap = name.size() < kColumn ? std::string(kColumn - name.size(), ' ')
                                                  : "\n" + std::string(kColumn, ' ');
    return concat(name, gap, option->get_description(), "\n");
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    const std::string type = option->get_items_expected_max() == 0 ? "" : option->get_type_name();
    return concat(type.empty() ? "" : " ", type, option->get_required() ? " REQUIRED" : "");
  }

 private:
  static constexpr std::size_t kColumn = 34;  // where the descriptions start
};

/// Tells flags from values, and escapes the values.
class ArgumentEscaper {
 public:
  explicit ArgumentEscaper(const CLI::App& root) : root_(root), command_(&root) {}

  void add(const std::string& argument) {
    const std::string flag = argument.substr(0, argument.find('='));
    const CLI::Option* option = command_->get_option_no_throw(flag);
    if (option == nullptr) option = root_.get_option_no_throw(flag);
    const bool is_number = argument.find_first_of("0123456789", 1) == 1 && option == nullptr;
    const bool is_flag =
        !are_flags_over_ && argument.size() > 1 && argument[0] == '-' && !is_number;
    const bool is_operand = !is_flag && command_ != &root_;
    has_shell_command_ |= is_flag && option != nullptr && flag.ends_with("-command");
    if (is_value_due_ && is_flag && option != nullptr && argument.starts_with("--")) {
      throw Error(concat(arguments_.back(), " is followed by the flag ", flag,
                         " and not by its value; is a shell variable not set?"));
    }
    if (std::exchange(is_value_due_, false) || is_operand) {
      arguments_.push_back(escaped_value(argument));
    } else if (argument == "--") {
      are_flags_over_ = true;
    } else if (is_flag && option == nullptr) {
      refuse_unknown_flag(argument);
    } else if (is_flag && option->get_items_expected_max() > 0) {
      arguments_.push_back(flag);
      is_value_due_ = flag == argument;
      if (!is_value_due_) arguments_.push_back(escaped_value(argument.substr(flag.size() + 1)));
    } else {
      arguments_.push_back(argument);
      for (const CLI::App* command : root_.get_subcommands({})) {
        if (command->get_name() == argument) command_ = command;
      }
    }
  }

  /// For an error about a stray word, which may be the rest of a command that was left unquoted.
  [[nodiscard]] std::string_view hint() const {
    return has_shell_command_ ? "; if it belongs to your command, put that whole command in quotes"
                              : "";
  }

  /// CLI11 takes them in reverse.
  [[nodiscard]] std::vector<std::string> reversed() const {
    return {arguments_.rbegin(), arguments_.rend()};
  }

 private:
  void refuse_unknown_flag(const std::string& argument) const {
    if (command_->get_allow_extras()) return;
    throw Error(concat("unknown flag ", argument, hint(), "; see `espcks ",
                       command_ == &root_ ? "" : command_->get_name() + " ",
                       "--help`, or put -- before a name that starts with a dash"));
  }

  const CLI::App& root_;
  const CLI::App* command_;
  std::vector<std::string> arguments_;
  bool are_flags_over_ = false;
  bool is_value_due_ = false;
  bool has_shell_command_ = false;
};

std::string describe_mistake(const CLI::App& root, const CLI::ParseError& error,
                             std::string_view hint) {
  const std::vector<std::string> unused = root.remaining(/*recurse=*/true);
  if (unused.empty()) return error.what();
  if (root.get_subcommands().empty()) return concat("unknown command ", unused.front());
  return concat("unexpected argument ", typed_value(unused.front()), hint);
}

}  // namespace

Flag Flag::needs(Flag other) { return Flag(option_->needs(other.option_)); }

Flag Flag::excludes(const std::vector<Flag>& others) {
  for (const Flag& other : others) option_->excludes(other.option_);
  return *this;
}

Flag Flag::required() { return Flag(option_->required()); }

Flag Flag::repeatable() {
  option_->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (option_->get_positional()) option_->expected(1, -1)->allow_extra_args();
  return *this;
}

Flag Flag::noted_in(std::set<std::string>& names) {
  option_->each(
      [&names, name = option_->get_name()](const std::string& /*value*/) { names.insert(name); });
  return *this;
}

Flag Flags::toggle(const char* name, bool& target, const char* help) {
  return Flag(command_->add_flag(name, target, help));
}

Flag Flags::value(const char* name, const std::string& type, const char* help,
                  const std::function<void(const std::string&)>& take) {
  const auto take_escaped = [take](const std::string& escaped) {
    try {
      const std::string typed = typed_value(escaped);
      take(typed);
      if (typed.empty()) throw Error("the value is empty; is a shell variable not set?");
    } catch (const Error& error) {
      throw CLI::ValidationError(error.what());
    }
  };
  return Flag(command_->add_option(name)->description(help)->type_name(type)->each(take_escaped));
}

void Flags::hide_the_rest() { command_->option_defaults()->group(kUnlistedGroup); }

void Flags::accept_anything() { command_->allow_extras()->fallthrough(false); }

Workers GlobalOptions::workers() const { return Workers(threads, show_progress); }

CommandLine::CommandLine()
    : app_(std::make_unique<CLI::App>("The reference implementation of ESP-CKS, conjunctive search "
                                      "over encrypted data, and its auditor.",
                                      "espcks")) {
  app_->set_version_flag("--version", "espcks " ESPCKS_VERSION);
  app_->formatter(std::make_shared<ShortHelp>());
  app_->require_subcommand(1);
  app_->fallthrough();
  app_->footer(kFooter);
  Flags flags(app_.get());
  flags.text("--vault", "DIR", global_.vault, "The vault's folder (default: ./.espcks)");
  app_->get_option("--vault")->envname("ESPCKS_VAULT");
  flags.text("--server", "HOST:PORT", global_.server, "Use this server, not the recorded one");
  flags.number("--threads", global_.threads, 1U, 1024U,
               "Threads to use (default: one for each core)");
}

CommandLine::~CommandLine() = default;

Flags CommandLine::add_action(const CommandHelp& help, std::function<Result()> action) {
  CLI::App* command =
      app_->add_subcommand(help.name, help.summary)->footer(help.footer)->group(group_);
  actions_[command] = std::move(action);
  return Flags(command);
}

Result CommandLine::run(int argc, char** argv) {
  ArgumentEscaper arguments(*app_);
  for (int i = 1; i < argc; ++i) arguments.add(argv[i]);
  try {
    app_->parse(arguments.reversed());
  } catch (const CLI::Success& request) {
    std::ostringstream help_or_version;
    app_->exit(request, help_or_version);
    print(help_or_version.str());
    return {};
  } catch (const CLI::ParseError& error) {
    throw Error(describe_mistake(*app_, error, arguments.hint()) + "; see `espcks --help`");
  }
  global_.program = argv[0];
  return actions_.at(app_->get_subcommands().front())();
}

}  // namespace espcks::cli
