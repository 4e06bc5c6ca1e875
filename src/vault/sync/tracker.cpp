#include "vault/sync/tracker.hpp"

#include "support/text.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/typed_names.hpp"

namespace espcks::vault {
namespace {

namespace fs = std::filesystem;
using documents::name_of;
using store::Source;
using Holds = documents::Extraction::Holds;

/// The file of a document that has no recorded source, going by its name.
std::string likely_file_of(const std::string& name) {
  const std::string mailbox = name.substr(0, name.rfind('#'));
  return is_no_longer_a_file(name) && documents::is_message_of(mailbox, name) ? mailbox : name;
}

}  // namespace

Tracker::Tracker(const Client& client, const AddOptions& options)
    : options_(options),
      writer_(client),
      sources_(client.folder() / "sources.db"),
      is_format_given_(options.read.format != documents::Format::detect) {
  writer_.before_each_batch([this] { sources_.commit(); });
  for (const std::string& path : options.paths) {
    typed_.insert(name_of(path));
    typed_in_full_.insert(name_of(Path(here_) / path));
  }
}

std::string Tracker::directory_of(const std::string& path) const {
  return path.starts_with('/') ? "" : here_;
}

// Resolving a path costs a system call for each of its parts. Most files are in the same folder as
// the one before, so that folder's real path is kept.
Path Tracker::real_path_of(const Path& file) {
  std::error_code error;
  if (!file.has_parent_path() || fs::is_symlink(file, error)) return fs::canonical(file, error);
  if (file.parent_path() != last_folder_.as_given) {
    last_folder_ = {file.parent_path(), fs::canonical(file.parent_path(), error)};
  }
  return last_folder_.real / file.filename();
}

void Tracker::set_source(const documents::Input& file, const documents::Extraction& found) {
  Source source{"", file.name, directory_of(file.name), real_path_of(file.path),
                found.holds == Holds::records};
  for (const documents::Item& item : found.items) {
    source.name = item.name;
    names_seen_.insert(item.name);
    const auto old = sources_.find(item.name);
    if (old == source) continue;
    const bool is_first_item = &item == found.items.data();
    if (!old && !source.is_record && is_first_item) warn_of_other_name(source);
    if (old && old->path == source.path && old->directory != source.directory) {
      old_directories_[item.name] = old->directory;
    }
    if (old && old->real_path != source.real_path && location_of(*old) != location_of(source)) {
      takeovers_[item.name] = {.new_file = source.path, .old_file = location_of(*old)};
    }
    sources_.put(source);
  }
  if (!found.skips.empty()) return;

  const bool is_one_document = found.holds == Holds::itself;
  ReadFile& read = read_files_[location_of(source)] = {source.path, source.is_record};
  if (is_one_document) read.unchanged = unchanged_records(source, found.items.front().body);
  // A mailbox that no longer looks like one may only be damaged. So earlier messages go only if the
  // file is still mail, or is empty, or the user has said what it is.
  const bool is_empty = is_one_document && found.items.front().body.empty();
  if (found.holds == Holds::mail || is_empty || is_format_given_) erase_leftovers(file);
}

void Tracker::warn_of_other_name(const Source& source) {
  for (const Source& other : sources_.of_file(source.real_path)) {
    if (other.is_record || other.path == source.path) continue;
    if (!names_seen_.contains(other.name) && !writer_.contains(other.name)) continue;
    options_.on_warning(concat(source.path, ": this file is also in the vault as ", other.path));
    return;
  }
}

std::vector<std::string> Tracker::messages_of(const std::string& mailbox) {
  auto names = writer_.names_starting_with(mailbox + "#");
  std::erase_if(names, [&](const auto& name) { return !documents::is_message_of(mailbox, name); });
  return names;
}

// A mailbox that has shrunk, or has grown from one message, leaves documents behind.
void Tracker::erase_leftovers(const documents::Input& file) {
  std::vector<std::string> earlier = messages_of(file.name);
  earlier.push_back(file.name);
  for (const std::string& name : earlier) {
    if (names_seen_.contains(name)) continue;
    const auto old = sources_.find(name);
    std::error_code ignored;
    const auto is_this_file = [&](const Source& source) {
      return fs::equivalent(location_of(source), file.path, ignored) ||
             (source.path == file.name && may_have_moved(source));
    };
    const bool came_from_here =
        old ? !old->is_record && is_this_file(*old) : likely_file_of(name) == file.name;
    if (came_from_here) erase(name);
  }
}

Writer::Outcome Tracker::put(Document document) {
  const auto old_directory = old_directories_.extract(document.name);
  const auto takeover = takeovers_.extract(document.name);
  const Writer::Outcome outcome = writer_.put(std::move(document));
  if (old_directory) {
    MoveEvidence& evidence = move_evidence_[old_directory.mapped()];
    ++(outcome == Writer::Outcome::unchanged ? evidence.unchanged : evidence.changed_or_missing);
  }
  if (takeover && outcome == Writer::Outcome::replaced &&
      reported_takeovers_.insert(takeover.mapped()).second) {
    const auto& [new_file, old_file] = takeover.mapped();
    options_.on_warning(concat(new_file, ": replaces what ", old_file,
                               " had under the same names, starting with ", takeover.key()));
  }
  return outcome;
}

// When a folder has moved, the documents that were not met again still have their old directory. If
// they get the new one, `prune` can see that their files have gone. Equal names alone do not show a
// move, since another folder may be on a drive that is not mounted.
void Tracker::follow_moves() {
  if (move_evidence_.empty()) return;
  const auto has_lost_its_folder = [&](const Source& source) {
    return std::ranges::any_of(paths_to(source.path, typed_), [&](const std::string& path) {
      return nothing_is_at(Path(source.directory) / path);
    });
  };
  std::vector<Source> left_behind = sources_.all();
  std::erase_if(left_behind, [&](const Source& source) {
    return !move_evidence_.contains(source.directory) || !has_lost_its_folder(source);
  });
  for (const Source& source : left_behind) ++move_evidence_[source.directory].changed_or_missing;
  for (Source& source : left_behind) {
    if (!move_evidence_[source.directory].shows_move()) continue;
    source.directory = here_;
    sources_.put(source);
  }
}

// A document that an earlier release added, or the library, has no recorded source.
std::vector<std::string> Tracker::names_without_source_in(const std::string& folder) {
  auto names = writer_.names_starting_with(folder == "." ? "" : folder);
  std::erase_if(names,
                [&](const auto& name) { return !lies_in(name, folder) || sources_.find(name); });
  return names;
}

void Tracker::prune(const std::set<std::string>& unread, bool has_failures) {
  std::set<Path> unseen;
  for (const std::string& path : unread) unseen.insert(name_of(Path(here_) / path));
  // A file was looked for if it is under a typed path, with nothing unread on the way down to it.
  const auto was_looked_for = [&](Path file) {
    for (; !unseen.contains(file); file = file.parent_path()) {
      if (typed_in_full_.contains(file)) return true;
      if (!file.has_relative_path()) break;
    }
    return false;
  };
  for (const Source& source : sources_.all()) {
    if (names_seen_.contains(source.name)) continue;
    const std::string file = location_of(source);
    // What its file no longer holds may have moved to a file that could not be read.
    const bool is_dropped = !has_failures && is_outdated(source);
    if (was_looked_for(file) && (is_dropped || is_no_longer_a_file(file))) erase(source.name);
  }
  for (const std::string& path : typed_) {
    for (const std::string& name : names_without_source_in(path)) {
      const std::string file = name_of(Path(here_) / likely_file_of(name));
      if (!was_looked_for(file) || !is_no_longer_a_file(file)) continue;
      // Every relative name and every id lies in ".", so there a name does not show its folder.
      if (path == ".") {
        options_.on_warning(concat(name, ": kept, since the vault has no record of its folder"));
      } else {
        erase(name);
      }
    }
  }
}

std::vector<std::string> Tracker::documents_named(const std::string& typed) {
  for (const std::string& name : spellings_of(typed)) {
    if (name.ends_with('/') == typed.ends_with('/') && writer_.contains(name)) return {name};
  }
  for (const std::string& path : forms_of(typed_path(typed))) {
    if (auto names = documents_under(path); !names.empty()) return names;
  }
  return {};
}

std::vector<std::string> Tracker::documents_under(const std::string& path) {
  if (path.empty()) return {};
  std::vector<std::string> from_here;
  std::vector<std::string> from_elsewhere;
  for (const Source& source : sources_.all()) {
    if (!lies_in(source.path, path) || !writer_.contains(source.name)) continue;
    const bool has_moved_here =
        is_no_longer_a_file(location_of(source)) && !is_no_longer_a_file(source.path);
    const bool is_here = source.directory == directory_of(source.path) || has_moved_here;
    if (is_here) from_here.push_back(source.name);
    if (!is_here && !source.is_record && path != ".") from_elsewhere.push_back(source.name);
  }
  // The same folder name, added from another directory, is meant only if there is none here.
  std::vector<std::string> names = from_here.empty() ? from_elsewhere : from_here;
  for (const std::string& name : names_without_source_in(path)) {
    if (path != "." || !is_no_longer_a_file(likely_file_of(name))) names.push_back(name);
  }
  for (const std::string& name : messages_of(path)) {
    if (!sources_.find(name)) names.push_back(name);
  }
  return names;
}

void Tracker::erase(const std::string& name) {
  if (!erased_.contains(name) && writer_.erase(name)) erased_.insert(name);
}

// New sources are saved before their documents, and old ones are dropped after theirs. So a crash
// at any point leaves no document without its source.
std::size_t Tracker::commit() {
  writer_.commit();
  for (const std::string& name : erased_) {
    if (!names_seen_.contains(name)) sources_.erase(name);
  }
  sources_.commit();
  return erased_.size();
}

}  // namespace espcks::vault
