// Decides whether a file may replace a document that came from another file with the same name.
#include "support/text.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/tracker.hpp"

namespace espcks::vault {

std::string Tracker::conflict_of(const documents::Input& file, const documents::Extraction& found) {
  const bool is_records = found.holds == documents::Extraction::Holds::records;
  const bool may_replace_records = is_records && (file.is_named || is_format_given_);
  for (const documents::Item& item : found.items) {
    const auto old = sources_.find(item.name);
    if (!old || (old->is_record && may_replace_records)) continue;
    const std::string other = location_of(*old);
    std::error_code ignored;
    if (std::filesystem::equivalent(other, file.path, ignored) || may_give_name_to(*old, item))
      continue;
    return concat("the name ", item.name, " belongs to ", other,
                  is_no_longer_a_file(other) ? ", of which the vault may have the only copy" : "",
                  ", and this is ", std::filesystem::canonical(file.path, ignored).string(), "; ",
                  is_records ? "store it whole with --format text, name it to replace records"
                             : "add it by that full path",
                  ", or first `espcks remove` the name");
  }
  return "";
}

bool Tracker::may_give_name_to(const store::Source& old, const documents::Item& item) {
  if (!writer_.contains(old.name)) return true;
  const std::string file = location_of(old);
  const bool is_covered = !paths_to(file, typed_in_full_).empty();
  if (!is_no_longer_a_file(file)) {
    // While its file is there, only a record that the file no longer holds can pass to another.
    return old.is_record && (is_outdated(old) || (is_covered && will_be_outdated(old)));
  }
  const bool would_be_pruned = is_covered && options_.prunes;
  return would_be_pruned || may_have_moved(old) || writer_.holds(old.name, item.body);
}

// A record may have moved to a file that comes earlier in the walk than its old one. So this reads
// the old file ahead of its turn, to see whether it still has the record.
bool Tracker::will_be_outdated(const store::Source& record) {
  const std::string file = location_of(record);
  if (!documents::is_named_as_json_lines(file)) return false;
  const auto [ids, is_new] = ids_ahead_.try_emplace(file);
  std::optional<std::set<std::string>>& ahead = ids->second;
  if (is_new) {
    const auto found = documents::try_to_extract({file, /*is_named=*/false, file}, options_.read);
    if (!found.skips.empty()) return false;
    std::set<std::string>& names = ahead.emplace();
    for (const documents::Item& item : found.items) names.insert(item.name);
  }
  return ahead && !ahead->contains(record.name);
}

// A file can have moved only if its folders have gone with it. If one is still there, the file was
// deleted, perhaps because the vault has it. The folders that count are the file's own, and each
// that this command names above it. If the command names the file itself, the old working directory
// must be gone too.
bool Tracker::may_have_moved(const store::Source& old) const {
  std::vector<Path> folders{Path(location_of(old)).parent_path()};
  for (const std::string& path : paths_to(old.path, typed_))
    folders.push_back(Path(old.directory) / (path == old.path ? "" : path));
  return std::ranges::all_of(folders, nothing_is_at);
}

// For a document that this command has not met: whether its file has been read and no longer has
// it.
bool Tracker::is_outdated(const store::Source& source) const {
  const auto found = read_files_.find(location_of(source));
  if (found == read_files_.end()) return false;
  const ReadFile& now = found->second;
  if (source.is_record) return !now.unchanged.contains(source.name);
  // If the file was only reached by another path, the document under its old name is still right.
  return now.is_records || now.path == source.path;
}

// An inverted index is split into records only when it is named on the command line. If it is later
// met inside its folder, it is read as one document. Its records must not then look as if they had
// gone, so this finds those that it still has.
std::set<std::string> Tracker::unchanged_records(const store::Source& source,
                                                 const std::string& bytes) {
  using documents::Format;
  std::set<std::string> unchanged;
  if (documents::is_named_as_json_lines(source.path) ||
      std::ranges::none_of(sources_.of_file(source.real_path), &store::Source::is_record))
    return unchanged;
  documents::ReadOptions options = options_.read;
  for (const Format format : {Format::jsonl, Format::csv, Format::json}) {
    options.format = format;
    for (const documents::Item& item : documents::extract({source.path}, bytes, options).items) {
      if (writer_.holds(item.name, item.body)) unchanged.insert(item.name);
    }
  }
  return unchanged;
}

}  // namespace espcks::vault
