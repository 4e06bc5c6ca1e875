#include "vault/sync/moves.hpp"

#include <unordered_map>

#include "support/text.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/read_flags.hpp"

namespace espcks::vault {
namespace {

namespace fs = std::filesystem;
using store::Source;

/// The documents of one folder, or of one mailbox or file of records.
struct Evidence {
  std::size_t unchanged = 0;
  std::size_t against = 0;  // those that have changed, or are still in the old place
  std::size_t total = 0;    // with those that are not in the new place at all

  /// An equal file may be only a licence that every folder has, so a few of them are not enough.
  [[nodiscard]] bool shows_move() const { return 2 * unchanged >= total && unchanged > against; }
  /// With fewer, a single edit would rule a move out.
  [[nodiscard]] bool is_enough_to_judge() const { return total >= 3; }
};

/// `file`, and each folder above it up to `top`.
std::vector<std::string> places_up_to(const std::string& top, const std::string& file) {
  std::vector<std::string> places{file};
  while (places.back().size() > top.size()) places.push_back(Path(places.back()).parent_path());
  return places;
}

}  // namespace

std::string MoveFollower::Move::new_path_of(const std::string& old_path) const {
  return documents::name_of(Path(to) / Path(old_path).lexically_relative(from));
}

bool MoveFollower::is_file_of(const Source& document, const Source& file) {
  if (document.real_path == file.real_path) return true;
  // Two real paths can be one file, as hard links are.
  std::error_code ignored;
  if (!has_left(document)) return fs::equivalent(document.real_path, file.real_path, ignored);
  follow(document, file);
  return found_unchanged_.contains({document.name, file.real_path}) ||
         sources_.find(document.name).value_or(document).real_path == file.real_path;
}

bool MoveFollower::has_left(const Source& source) {
  const auto [resolved, is_new] = resolved_.try_emplace(location_of(source));
  if (is_new && !nothing_is_at(resolved->first) && !is_no_longer_a_file(resolved->first)) {
    std::error_code error;
    resolved->second = fs::canonical(resolved->first, error);
    // A file that cannot be looked at may well be there.
    if (error) resolved->second = source.real_path;
  }
  return resolved->second != source.real_path;
}

// If /home/notes/a is now /drive/notes/a, then /home/notes may have moved, or all of /home. This
// takes the highest folder that has gone, and at least the file's own.
MoveFollower::Move MoveFollower::widest_move(const Source& old, const Source& fresh) {
  const bool has_link_changed = location_of(old) == location_of(fresh);
  Move move{old.real_path, fresh.real_path};
  for (;;) {
    const Path from = move.from;
    const Path to = move.to;
    if (from.filename() != to.filename() || !from.has_relative_path()) return move;
    std::error_code ignored;
    const Path folder = from.parent_path();
    const bool has_gone = has_link_changed || fs::canonical(folder, ignored) != folder;
    if (has_gone || move.from == old.real_path) move = {folder, to.parent_path(), has_gone};
    if (!has_gone) return move;
  }
}

void MoveFollower::follow(const Source& old, const Source& fresh) {
  const Move move = widest_move(old, fresh);
  if (!tested_.insert(move).second) return;
  const std::vector<Candidate> candidates = look_for_documents(move);

  std::map<std::string, Evidence> evidence;
  for (const auto& [source, found] : candidates) {
    for (const std::string& place : places_up_to(move.from, source.real_path)) {
      if (found != Found::empty) ++evidence[place].total;
      if (found == Found::unchanged) ++evidence[place].unchanged;
      if (found == Found::changed || found == Found::stayed) ++evidence[place].against;
    }
  }
  // A document goes with the nearest place around it that can be judged. So a folder that has moved
  // does not vouch for another one beside it.
  const auto has_moved = [&](const Source& source) {
    for (const std::string& place : places_up_to(move.from, source.real_path)) {
      if (evidence[place].is_enough_to_judge() && !nothing_is_at(move.new_path_of(place)))
        return evidence[place].shows_move();
    }
    return evidence[move.from].shows_move();
  };

  std::size_t others = 0;
  for (const auto& [source, found] : candidates) {
    if (found == Found::unchanged)
      found_unchanged_.emplace(source.name, move.new_path_of(source.real_path));
    // While its old folder is there, a document that is not in the new one has not gone with it.
    const bool is_left_behind =
        found == Found::stayed || (found == Found::nothing && !move.has_left_no_folder);
    if (is_left_behind || !has_moved(source)) continue;
    record_new_file(source, move, fresh);
    if (found == Found::changed || found == Found::nothing) ++others;
  }
  if (others > 0) {
    options_.on_warning(concat(move.from, " is taken to have moved to ", move.to, ", with ",
                               counted(others, "document"), " that changed or went"));
  }
}

std::vector<MoveFollower::Candidate> MoveFollower::look_for_documents(const Move& move) {
  std::vector<Candidate> candidates;
  std::vector<Candidate> still_there;
  for (Source& source : sources_.under(move.from)) {
    if (!writer_.contains(source.name)) continue;
    if (has_left(source)) {
      candidates.push_back({std::move(source)});
    } else {
      still_there.push_back({std::move(source), Found::stayed});
    }
  }
  // By file, with its parts last, and a mailbox's messages by their number.
  std::ranges::sort(candidates, {}, [](const Candidate& candidate) {
    const Source& source = candidate.source;
    return std::tuple(std::string_view(source.real_path), is_part_of_file(source),
                      source.name.size(), std::string_view(source.name));
  });
  for (auto first = candidates.begin(); first != candidates.end();) {
    const std::string& file = first->source.real_path;
    const auto end = std::find_if(first, candidates.end(), [&](const Candidate& candidate) {
      return candidate.source.real_path != file;
    });
    look_in_file({first, end}, move.new_path_of(file));
    first = end;
  }
  std::ranges::move(still_there, std::back_inserter(candidates));
  return candidates;
}

void MoveFollower::look_in_file(std::span<Candidate> documents, const Path& file) {
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return;
  const auto is_part = [](const Candidate& candidate) { return is_part_of_file(candidate.source); };
  const std::span<Candidate> parts(std::ranges::find_if(documents, is_part), documents.end());
  if (!parts.empty()) look_for_parts(parts, file);
  for (Candidate& whole : documents.first(documents.size() - parts.size())) {
    whole.found = Found::changed;
    try {
      const std::string body = read_file(file, kMaxBodyBytes);
      if (writer_.holds(whole.source.name, body))
        whole.found = body.empty() ? Found::empty : Found::unchanged;
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): what cannot be read is no evidence
    }
  }
}

void MoveFollower::look_for_parts(std::span<Candidate> parts, const Path& file) {
  const Source& old = parts.front().source;
  documents::ReadOptions read = with_earlier_flags(options_.read, sources_.flags_of(old.real_path));
  read.converter.clear();
  const auto items = documents::try_to_extract({old.path, /*is_named=*/true, file}, read).items;
  std::unordered_map<std::string_view, std::size_t> places;
  for (std::size_t i = 0; i < items.size(); ++i) places.emplace(items[i].name, i);

  // When a message is deleted or inserted, the later ones get other numbers. So each is also looked
  // for among the next few after the last one that was found.
  constexpr std::size_t kMostInserted = 20;
  std::size_t next = 0;
  for (Candidate& part : parts) {
    const auto own = places.find(part.source.name);
    if (own != places.end()) part.found = Found::changed;
    std::vector<std::size_t> likely;
    if (own != places.end()) likely.push_back(own->second);
    for (std::size_t skipped = 0; skipped <= kMostInserted && !part.source.is_record; ++skipped)
      likely.push_back(next + skipped);
    for (const std::size_t place : likely) {
      if (place >= items.size() || !writer_.holds(part.source.name, items[place].body)) continue;
      part.found = Found::unchanged;
      next = place + 1;
      break;
    }
  }
}

void MoveFollower::record_new_file(const Source& old, const Move& move, const Source& fresh) {
  Source source = old;
  std::optional<store::ReadFlags> flags = sources_.flags_of(source.real_path);
  source.real_path = move.new_path_of(source.real_path);
  if (source.real_path == fresh.real_path && (source.is_record || source.path == fresh.path)) {
    source.path = fresh.path;
    source.directory = fresh.directory;
  }
  // A name stays as it was typed, so the directory that it starts from must now be another.
  for (const std::string& directory :
       {source.directory, fresh.directory, move.new_path_of(source.directory)}) {
    if (!source.directory.empty()) source.directory = directory;
    if (resolved_as_far_as_it_exists(location_of(source)) != source.real_path) continue;
    sources_.keep_origin(old);
    sources_.put(source);
    if (!flags) return;
    flags->file = source;
    return sources_.put(*flags);
  }
}

}  // namespace espcks::vault
