#include "vault/sync/tracker.hpp"

#include "support/text.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/read_flags.hpp"
#include "vault/sync/typed_names.hpp"

namespace espcks::vault {
namespace {

namespace fs = std::filesystem;
using documents::name_of;
using store::Source;
using Holds = documents::Extraction::Holds;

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

void Tracker::warn_once(const std::string& kind, const std::string& warning) {
  if (kinds_warned_of_.insert(kind).second) options_.on_warning(warning);
}

void Tracker::note_unread(const documents::Skip& skip) {
  unread_.insert(name_of(Path(here_) / skip.name));
  has_failures_ |= skip.is_failure;
}

// A file of records may have millions, so only the first of each file is told of.
void Tracker::tell_of_displaced(const Displaced& displaced) {
  const bool is_repeat = displaced.is_first_of_several &&
                         !files_told_of_.emplace(displaced.old_file, displaced.new_file).second;
  if (!is_repeat && options_.on_displaced) options_.on_displaced(displaced);
}

std::optional<store::ReadFlags> Tracker::flags_remembered_for(const Source& file) {
  if (auto own = sources_.flags_of(file.real_path)) return own;
  // It may have moved, and it must be read before that can be tested.
  for (store::ReadFlags& flags : sources_.flags_by_path(file.path)) {
    const auto came_from_here = [&](const Source& old) { return moves_.is_file_of(old, file); };
    if (std::ranges::any_of(sources_.under(flags.file.real_path), came_from_here))
      return std::move(flags);
  }
  return std::nullopt;
}

documents::Reading Tracker::begin_file(const documents::Input& file) {
  current_file_ = {"", file.name, directory_of(file.name), real_path_of(file.path)};
  earlier_flags_ = options_.replaces ? std::nullopt : flags_remembered_for(current_file_);
  current_options_ = with_earlier_flags(options_.read, earlier_flags_);
  if (!earlier_flags_) {
    if (!has_met_new_file_ && sources_.of_file(current_file_.real_path).empty())
      has_met_new_file_ = true;
    return current_options_;
  }

  if (!earlier_flags_->converter.empty() && !is_converted(file.name, current_options_)) {
    return documents::Skip{file.name, concat("it was added with", as_typed(*earlier_flags_),
                                             "; give that again, or --replace to read it without")};
  }
  const std::string flags = as_typed(flags_for(current_file_, current_options_));
  if (flags != as_typed(flags_for(current_file_, options_.read))) {
    warn_once(flags,
              concat(file.name, ": read with", flags,
                     ", since a flag that is left out stays as before; --replace forgets that"));
  }
  return current_options_;
}

void Tracker::remember_flags(const documents::Extraction& found) {
  if (found.items.empty() && !found.skips.empty()) return;
  const store::ReadFlags flags = flags_for(current_file_, current_options_);
  if (found.holds == Holds::records || earlier_flags_ || matter_without_records(flags)) {
    sources_.put(flags);
    return;
  }
  if (options_.replaces) return sources_.erase_flags(current_file_.real_path);
  for (const documents::Item& item : found.items) read_without_flags_.insert(item.name);
}

void Tracker::set_source(const documents::Input& file, const documents::Extraction& found) {
  remember_flags(found);
  Source source = current_file_;
  source.is_record = found.holds == Holds::records;
  for (const documents::Item& item : found.items) {
    source.name = item.name;
    names_seen_.insert(item.name);
    const auto old = sources_.find(item.name);
    if (old == source) continue;
    const bool is_first_item = &item == found.items.data();
    if (!old && !source.is_record && is_first_item) warn_of_other_name(source);
    if (!old) first_files_[item.name] = source.path;
    if (old && old->real_path != source.real_path) sources_.keep_origin(*old);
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
    const auto is_this_file = [&](const Source& source) {
      return moves_.is_file_of(source, current_file_) ||
             (source.path == file.name && options_.replaces);
    };
    const bool came_from_here =
        old ? !old->is_record && is_this_file(*old) : likely_file_of(name) == file.name;
    if (came_from_here) erase(name, current_file_.real_path);
  }
}

Writer::Outcome Tracker::put(Document document) {
  const auto without_flags = read_without_flags_.extract(document.name);
  const auto first_file = first_files_.extract(document.name);
  const auto origin = sources_.origin_of(document.name);
  const Writer::Outcome outcome = writer_.put(std::move(document));
  // An earlier release kept no flags, so this is the only sign that it had some.
  if (without_flags && outcome == Writer::Outcome::reindexed) {
    warn_once("reindexed",
              concat(without_flags.value(),
                     ": its words have changed and its bytes have not. If files were first added "
                     "with --pre, --format or --encoding, add them with those flags again"));
  }
  if (origin) compared_.push_back(origin->name);
  if (outcome != Writer::Outcome::replaced) return outcome;
  if (first_file) tell_of_displaced({first_file.key(), "", first_file.mapped()});
  const auto source = origin ? sources_.find(origin->name) : std::nullopt;
  if (origin && source && source->real_path != origin->real_path)
    tell_of_displaced({origin->name, origin->real_path, source->path, is_part_of_file(*origin)});
  return outcome;
}

// A document that an earlier release added, or the library, has no recorded source.
std::vector<std::string> Tracker::names_without_source_in(const std::string& folder) {
  auto names = writer_.names_starting_with(folder == "." ? "" : folder == "/" ? "/" : folder + "/");
  if (writer_.contains(folder)) names.push_back(folder);
  std::erase_if(names,
                [&](const auto& name) { return !lies_in(name, folder) || sources_.find(name); });
  return names;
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

std::vector<Source> Tracker::sources_added_under(const std::string& path) {
  if (!sources_by_path_) {
    auto& by_path = sources_by_path_.emplace();
    for (const Source& source : sources_.all()) by_path.emplace(source.path, source);
  }
  const auto& by_path = *sources_by_path_;
  std::vector<Source> found;
  const auto take = [&](auto first, auto end) {
    for (; first != end; ++first) {
      if (lies_in(first->first, path)) found.push_back(first->second);
    }
  };
  if (path == "." || path == "/") {
    take(by_path.begin(), by_path.end());
  } else {
    take(by_path.lower_bound(path), by_path.upper_bound(path));
    // The character after the slash is 0.
    take(by_path.lower_bound(path + "/"), by_path.lower_bound(path + "0"));
  }
  return found;
}

std::vector<std::string> Tracker::documents_under(const std::string& path) {
  if (path.empty()) return {};
  std::vector<std::string> from_here;
  std::vector<std::string> from_elsewhere;
  for (const Source& source : sources_added_under(path)) {
    if (!writer_.contains(source.name)) continue;
    const std::string directory = directory_of(source.path);
    const bool is_here =
        source.directory == directory || moves_.is_file_of(source, file_at(source.path, directory));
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

void Tracker::remove(const std::string& name) {
  const std::string path = sources_.find(name).value_or(Source{.path = name}).path;
  erase(name, file_at(path, directory_of(path)).real_path);
}

void Tracker::erase(const std::string& name, const std::string& own_file) {
  if (erased_.contains(name) || !writer_.erase(name)) return;
  erased_.insert(name);
  const auto origin = sources_.origin_of(name);
  const auto old = origin ? origin : sources_.find(name);
  if (!old) return tell_of_displaced({name, "", ""});
  if (old->real_path != own_file)
    tell_of_displaced({name, old->real_path, "", is_part_of_file(*old)});
}

// New sources are saved before their documents, and old ones are dropped after theirs. So a crash
// at any point leaves no document without its source.
std::size_t Tracker::commit() {
  writer_.commit();
  for (const std::string& name : erased_) {
    if (!names_seen_.contains(name)) sources_.erase(name);
    sources_.erase_origin(name);
  }
  for (const std::string& name : compared_) sources_.erase_origin(name);
  sources_.erase_unused_flags();
  sources_.commit();
  return erased_.size();
}

}  // namespace espcks::vault
