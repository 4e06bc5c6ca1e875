// `add --prune`: removes the documents whose files have gone, or no longer hold them.
#include "support/text.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/read_flags.hpp"
#include "vault/sync/tracker.hpp"

namespace espcks::vault {

// A new file may be this one under another name. Without its flags it was then skipped or misread,
// and would be no substitute.
bool Tracker::may_be_renamed_without_its_flags(const store::Source& gone) {
  const auto flags = has_met_new_file_ ? sources_.flags_of(gone.real_path) : std::nullopt;
  if (!flags) return false;
  const std::string earlier = as_typed(*flags);
  if (earlier.empty() || earlier == as_typed(flags_for(gone, options_.read))) return false;
  warn_once("renamed" + earlier,
            concat(gone.path, " has gone, and may have been renamed; what was added with", earlier,
                   " is kept. To prune it, give those flags"));
  return true;
}

// If a link on its path now points to another place, what is there, or is missing there, says
// nothing about this document.
bool Tracker::now_leads_elsewhere(const store::Source& source) {
  const store::Source file = file_at(source.path, source.directory);
  return file.real_path != location_of(source) && !moves_.is_file_of(source, file);
}

// A file was looked for if it is under a typed path, with nothing unread on the way down to it.
bool Tracker::was_looked_for(Path file) const {
  for (; !unread_.contains(file); file = file.parent_path()) {
    if (typed_in_full_.contains(file)) return true;
    if (!file.has_relative_path()) break;
  }
  return false;
}

bool Tracker::is_to_be_pruned(const store::Source& source, bool has_left_its_file) {
  const std::string file = location_of(source);
  // What its file no longer holds may have moved to a file that could not be read.
  const bool is_dropped = has_left_its_file && !has_failures_;
  const bool has_gone = was_looked_for(file) && (is_dropped || is_no_longer_a_file(file));
  return has_gone && !now_leads_elsewhere(source) &&
         (is_dropped || !may_be_renamed_without_its_flags(source));
}

// Their names lie in a pruned folder, so the user may expect them to go.
void Tracker::warn_of_documents_left_behind(const std::vector<store::Source>& kept) {
  std::vector<std::string> names;
  for (const store::Source& source : kept) {
    const auto has_gone = [&](const std::string& typed) {
      return nothing_is_at(Path(source.directory) / typed) || now_leads_elsewhere(source);
    };
    if (std::ranges::any_of(paths_to(source.path, typed_), has_gone) &&
        writer_.contains(source.name))
      names.push_back(source.name);
  }
  if (names.empty()) return;
  options_.on_warning(concat("kept ", counted(names.size(), "document"),
                             " from a folder that is not known to have moved here: ",
                             listed(names, std::identity(), 3), "; `espcks remove` removes them"));
}

void Tracker::prune() {
  std::vector<store::Source> kept;
  for (const store::Source& source : sources_.all()) {
    if (names_seen_.contains(source.name)) continue;
    if (is_to_be_pruned(source, is_outdated(source))) {
      erase(source.name, file_at(source.path, source.directory).real_path);
    } else {
      kept.push_back(source);
    }
  }
  warn_of_documents_left_behind(kept);
  for (const std::string& path : typed_) {
    for (const std::string& name : names_without_source_in(path)) {
      const std::string file = documents::name_of(Path(here_) / likely_file_of(name));
      if (!was_looked_for(file) || !is_no_longer_a_file(file)) continue;
      // Every relative name and every id lies in ".", so there a name does not show its folder.
      if (path == ".") {
        options_.on_warning(concat(name, ": kept, since the vault has no record of its folder"));
      } else {
        erase(name, file);
      }
    }
  }
}

}  // namespace espcks::vault
