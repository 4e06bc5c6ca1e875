#include "cli/draft.hpp"

#include <fcntl.h>

#include <cstdio>

namespace espcks::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDraftExtension = ".espcks-draft";

/// Unlike `canonical`, it follows a link to a file that does not exist yet.
Path through_links(Path path) {
  constexpr int kMostLinks = 40;
  for (int links = 0; links < kMostLinks && fs::is_symlink(path); ++links)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

}  // namespace

bool is_written_directly(const Path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr" ||
         fs::equivalent(path.parent_path(), "/dev/fd", ignored);
}

bool is_draft(const Path& path) { return path.extension() == kDraftExtension; }

// A report holds no secret of a vault, so its mode follows the umask.
Draft::Draft(std::string path) : path_(std::move(path)) {
  if (is_written_directly(path_)) {
    file_ = open_file(path_, O_WRONLY | O_TRUNC);
    return;
  }
  constexpr std::size_t kLongestName = 200;  // which leaves room for the extension
  target_ = through_links(path_);
  Path draft = target_.parent_path() / ("." + target_.filename().string().substr(0, kLongestName));
  draft += kDraftExtension;
  std::error_code ignored;
  fs::remove(draft, ignored);
  file_ = open_file(draft, O_WRONLY | O_CREAT | O_EXCL, NewFile::follows_umask);
  draft_ = draft;
  if (fs::exists(target_, ignored))
    fs::permissions(draft_, fs::status(target_).permissions(), ignored);
}

Draft::Draft(Draft&& other) noexcept
    : path_(std::move(other.path_)),
      target_(std::move(other.target_)),
      draft_(std::exchange(other.draft_, {})),
      file_(std::move(other.file_)) {}

Draft::~Draft() {
  std::error_code ignored;
  if (!draft_.empty()) fs::remove(draft_, ignored);
}

void Draft::append(std::string_view text) { write_all(file_, bytes_of(text), path_); }

void Draft::put_in_place() {
  close();
  if (draft_.empty()) return;
  if (std::rename(draft_.c_str(), target_.c_str()) != 0) throw_errno("write " + path_);
  draft_.clear();
}

}  // namespace espcks::cli
