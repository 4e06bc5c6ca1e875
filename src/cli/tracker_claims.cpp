// Whether a file still has a claim to the documents that came from it.
#include "cli/places.hpp"
#include "cli/tracker.hpp"
#include "scheme/base/text.hpp"

namespace espcks::cli {

std::string Tracker::objection_to(const documents::Input& file,
                                  const documents::Extraction& found) {
  const bool is_records = found.holds == documents::Extraction::Holds::records;
  const bool may_replace_records = is_records && (file.is_named || is_format_given_);
  for (const documents::Item& item : found.items) {
    const auto old = sources_.find(item.name);
    if (!old || (old->is_record && may_replace_records)) continue;
    const std::string other = location_of(*old);
    std::error_code ignored;
    if (std::filesystem::equivalent(other, file.path, ignored) || has_given_up(*old, item))
      continue;
    return concat("the name ", item.name, " belongs to ", other,
                  has_gone(other) ? ", of which the vault may have the only copy" : "",
                  ", and this is ", std::filesystem::canonical(file.path, ignored).string(), "; ",
                  is_records ? "store it whole with --format text, name it to replace records"
                             : "add it by that full path",
                  ", or first `espcks remove` the name");
  }
  return "";
}

bool Tracker::has_given_up(const store::Source& old, const documents::Item& item) {
  if (!writer_.contains(old.name)) return true;
  const std::string file = location_of(old);
  const bool is_covered = !paths_to(file, typed_in_full_).empty();
  if (!has_gone(file))
    return old.is_record && (is_outdated(old) || (is_covered && will_be_outdated(old)));
  return (is_covered && arguments_.prunes) || may_have_moved(old) ||
         writer_.holds(old.name, item.body);
}

// A record may have moved to a file that comes earlier in the walk than its old one.
bool Tracker::will_be_outdated(const store::Source& record) {
  const std::string file = location_of(record);
  if (!documents::is_named_as_json_lines(file)) return false;
  const auto [ids, is_new] = ids_ahead_.try_emplace(file);
  std::optional<std::set<std::string>>& ahead = ids->second;
  if (is_new) {
    const auto found = documents::try_to_extract({file, /*is_named=*/false, file}, arguments_.read);
    if (!found.skips.empty()) return false;
    std::set<std::string>& names = ahead.emplace();
    for (const documents::Item& item : found.items) names.insert(item.name);
  }
  return ahead && !ahead->contains(record.name);
}

// A file that has gone from a folder that is still there was deleted, perhaps because the vault has
// it. That folder is its own, or the one that this command names, or for a named file, starts from.
bool Tracker::may_have_moved(const store::Source& old) const {
  std::vector<Path> folders{Path(location_of(old)).parent_path()};
  for (const std::string& path : paths_to(old.path, typed_))
    folders.push_back(Path(old.directory) / (path == old.path ? "" : path));
  return std::ranges::all_of(folders, [](const Path& folder) {
    std::error_code ignored;
    return std::filesystem::status(folder, ignored).type() == std::filesystem::file_type::not_found;
  });
}

// For a document that this command has not met, though it may have read its file.
bool Tracker::is_outdated(const store::Source& source) const {
  const auto found = readings_.find(location_of(source));
  if (found == readings_.end()) return false;
  const Reading& now = found->second;
  // Otherwise it is the same file under another name.
  return source.is_record ? !now.standing.contains(source.name)
                          : now.is_records || now.path == source.path;
}

// An index that was once named is one document when it is met in its folder, without any change.
std::set<std::string> Tracker::standing_records(const store::Source& source,
                                                const std::string& bytes) {
  using documents::Format;
  std::set<std::string> standing;
  if (documents::is_named_as_json_lines(source.path) ||
      std::ranges::none_of(sources_.of_file(source.real_path), &store::Source::is_record))
    return standing;
  documents::ReadOptions options = arguments_.read;
  for (const Format format : {Format::jsonl, Format::csv, Format::json}) {
    options.format = format;
    for (const documents::Item& item : documents::extract({source.path}, bytes, options).items) {
      if (writer_.holds(item.name, item.body)) standing.insert(item.name);
    }
  }
  return standing;
}

}  // namespace espcks::cli
