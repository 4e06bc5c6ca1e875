#include "cli/commands.hpp"

#include <iterator>
#include <sstream>

#include "cli/terminal.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/session.hpp"
#include "vault/documents/keywords.hpp"

namespace espcks::cli {
namespace {

bool looks_like_operator(std::string_view term) {
  static const std::set<std::string_view> words{"OR", "AND", "NOT", "XOR", "NEAR", "&", "&&"};
  const std::size_t colon = std::min(term.find(':'), term.size());
  const bool names_field = colon > 0 && colon < term.size() && term.find("://") != colon &&
                           term.find_first_not_of("0123456789") < colon;
  return words.contains(term) || term.starts_with("NEAR/") || names_field ||
         term.find_first_of("-+!") == 0 || term.find_first_of("*|\"~^()") != term.npos ||
         term.find('?') < term.size() - 1;
}

}  // namespace

Workers Arguments::workers() const { return Workers(threads, show_progress); }

std::uint64_t Arguments::seed_or_any() const {
  return seed.value_or(crypto::system_random().below(1'000'000'000));
}

audit::Launcher Arguments::launcher(const std::string& command) const {
  return command.empty() ? nullptr : audit::shell_launcher(command, std::chrono::seconds(timeout));
}

vault::Client Arguments::open_vault(Access access) const {
  const auto on_wait = [] { say("waiting for another command on this vault"); };
  return {{vault, server, workers(), on_wait, warn}, access};
}

std::vector<std::string> spellings_of(const std::string& typed) {
  std::vector<std::string> names{escaped(unescaped(typed)) == typed ? unescaped(typed) : typed};
  const std::string path = documents::name_of(names.front());
  if (typed != names.front()) names.push_back(typed);
  if (path != names.back()) names.push_back(path);
  return names;
}

std::optional<std::string> operator_warning(const std::string& typed, std::uint8_t rule) {
  std::istringstream terms(typed);
  const auto odd = std::find_if(std::istream_iterator<std::string>(terms), {}, looks_like_operator);
  if (odd == std::istream_iterator<std::string>()) return std::nullopt;
  std::string all;
  for (const std::string& keyword : documents::query_keywords(typed, rule)) all += " " + keyword;
  return concat("a query has no operators, wildcards, phrases or fields, so ", *odd,
                " is taken as plain text; this finds the documents that have all of:", all);
}

std::vector<std::string> read_query(const std::string& typed, std::uint8_t rule) {
  if (const auto warning = operator_warning(typed, rule)) warn(*warning);
  return documents::query_keywords(typed, rule);
}

wire::State stored_state(store::Store& store) {
  const auto in_service = store.in_service();
  if (!in_service) {
    throw Error("this vault holds no server data; make a server's with `espcks grant server OUT`");
  }
  party::Link link(std::make_unique<party::Session>(store, party::Role::user));
  return link.call<wire::State>(wire::Hello{*in_service});
}

void Skipped::note(const documents::Skip& skip) {
  ++(skip.is_failure ? failed : harmless);
  names.insert(skip.name);
  say(concat(skip.is_failure ? "failed: " : "skipped: ", skip.name, ": ", skip.reason));
}

void read_inputs(const Arguments& arguments, const documents::ReadOptions& options,
                 documents::Listener listener, Skipped& skipped) {
  listener.on_warning = warn;
  listener.on_skip = std::bind_front(&Skipped::note, &skipped);
  documents::read_documents(arguments.items, options, arguments.workers(), listener);
}

}  // namespace espcks::cli
