// Decides whether a file may replace what the vault has: a document that came from another file
// with the same name, or its own documents as other flags read them.
#include "support/text.hpp"
#include "vault/documents/glob.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/read_flags.hpp"
#include "vault/sync/tracker.hpp"

namespace espcks::vault {

std::string Tracker::conflict_of(const documents::Input& file, const documents::Extraction& found) {
  if (is_misread(file, found)) {
    const std::string earlier = earlier_flags_ ? as_typed(*earlier_flags_) : "";
    return concat("with these flags it does not give the documents that the vault has from it",
                  earlier.empty() ? "" : concat(", which were read with", earlier),
                  "; give the flags that it was added with, or --replace to read it anew");
  }
  const bool is_records = found.holds == documents::Extraction::Holds::records;
  for (const documents::Item& item : found.items) {
    const auto old = sources_.find(item.name);
    if (!old || may_give_name_to(*old, item)) continue;
    return concat(
        "the name ", item.name, " belongs to ", old->real_path,
        nothing_is_at(old->real_path) ? ", of which the vault may have the only copy" : "",
        ", and this is ", current_file_.real_path, "; ",
        is_records ? "store it whole with --format text" : "add it by that full path",
        " to keep both, or use --replace");
  }
  return "";
}

bool Tracker::is_misread(const documents::Input& file, const documents::Extraction& found) {
  if (options_.replaces) return false;
  const store::ReadFlags now = flags_for(current_file_, current_options_);
  const store::ReadFlags earlier = earlier_flags_.value_or(flags_for(current_file_, {}));
  const bool is_now_whole = found.holds != documents::Extraction::Holds::records &&
                            !found.items.empty() && !found.items.front().body.empty() &&
                            options_.read.format != documents::Format::text;
  const bool has_other_ids = earlier_flags_ && now.id_field != earlier.id_field;
  if (!is_now_whole && !has_other_ids) return false;

  for (const store::Source& old : sources_.of_file(earlier.file.real_path)) {
    if (!is_part_of_file(old) || !writer_.contains(old.name)) continue;
    if (!old.is_record) return is_now_whole && now.converter != earlier.converter;
    if (earlier_flags_) return as_typed(now) != as_typed(earlier);
    // An earlier release kept no flags. An index that is met in a folder is always read whole.
    return file.is_named || documents::is_named_as_json_lines(file.name);
  }
  return false;
}

// This is the rule of "Moves" in spec/documents.md.
bool Tracker::may_give_name_to(const store::Source& old, const documents::Item& item) {
  if (old.real_path == current_file_.real_path || !writer_.contains(old.name)) return true;
  if (moves_.is_file_of(old, current_file_)) return true;
  // A record can leave a file that stays, and an empty file can leave no evidence.
  const bool may_pass_unchanged = old.is_record || is_no_longer_a_file(old.real_path);
  return (may_pass_unchanged && writer_.holds(old.name, item.body)) || options_.replaces ||
         will_be_pruned(old);
}

bool Tracker::will_be_pruned(const store::Source& old) {
  if (!options_.prunes || !was_looked_for(location_of(old))) return false;
  return is_to_be_pruned(old, old.is_record && (is_outdated(old) || will_be_outdated(old)));
}

// A record may have moved to a file that comes earlier in the walk than its old one. So this reads
// the old file ahead of its turn, to see whether it still has the record.
bool Tracker::will_be_outdated(const store::Source& record) {
  const std::string file = location_of(record);
  if (!documents::is_named_as_json_lines(file)) return false;
  for (Path part = record.path; part.has_relative_path(); part = part.parent_path()) {
    if (documents::matches_any(options_.read.excluded, part)) return false;  // it will not be read
  }
  const auto [ids, is_new] = ids_ahead_.try_emplace(file);
  std::optional<std::set<std::string>>& ahead = ids->second;
  if (is_new) {
    const auto read = with_earlier_flags(options_.read, sources_.flags_of(record.real_path));
    const auto found = documents::try_to_extract({file, /*is_named=*/false, file}, read);
    if (found.holds != documents::Extraction::Holds::records) return false;
    if (!found.skips.empty()) return false;
    std::set<std::string>& names = ahead.emplace();
    for (const documents::Item& item : found.items) names.insert(item.name);
  }
  return ahead && !ahead->contains(record.name);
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
  documents::ReadOptions options = current_options_;
  for (const Format format : {Format::jsonl, Format::csv, Format::json}) {
    options.format = format;
    for (const documents::Item& item : documents::extract({source.path}, bytes, options).items) {
      if (writer_.holds(item.name, item.body)) unchanged.insert(item.name);
    }
  }
  return unchanged;
}

}  // namespace espcks::vault
