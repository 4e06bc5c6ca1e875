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
  if (!writer_.contains(old.name) || (old.is_record && is_outdated(old))) return true;
  const std::string file = location_of(old);
  const auto prunes = [&](const std::string& path) {
    return arguments_.prunes && lies_in(file, documents::name_of(Path(here_) / path));
  };
  return has_gone(file) && (may_have_moved(old) || writer_.holds(old.name, item.body) ||
                            std::ranges::any_of(arguments_.items, prunes));
}

// A file that has gone from a folder that is still there was deleted, perhaps because the vault has
// it. That folder is its own, or one above it that this command names.
bool Tracker::may_have_moved(const store::Source& old) const {
  const auto is_there = [](const Path& folder) {
    std::error_code ignored;
    return std::filesystem::status(folder, ignored).type() != std::filesystem::file_type::not_found;
  };
  const auto is_there_above = [&](const std::string& path) {
    return lies_in(old.path, documents::name_of(path)) && is_there(Path(old.directory) / path);
  };
  return !is_there(Path(location_of(old)).parent_path()) &&
         std::ranges::none_of(arguments_.items, is_there_above);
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
