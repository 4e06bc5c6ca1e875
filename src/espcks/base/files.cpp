#include "espcks/base/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "espcks/base/text.hpp"
#include "espcks/error.hpp"

namespace espcks {
namespace {

void sync(const Descriptor& file, const Path& name) {
  if (::fsync(file.get()) != 0) throw_errno("write " + name.string());
}

}  // namespace

void throw_errno(std::string_view action) {
  throw Error(concat("cannot ", action, ": ", std::generic_category().message(errno)));
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) ::close(fd_);
}

Descriptor open_file(const Path& path, int flags) {
  Descriptor file(::open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file.get() < 0) throw_errno("open " + path.string());
  return file;
}

void write_all(const Descriptor& file, ByteView bytes, const Path& name) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw_errno("write " + name.string());
    if (written > 0) bytes = bytes.subspan(static_cast<std::size_t>(written));
  }
}

std::string read_file(const Path& path, std::size_t limit) {
  const Descriptor file = open_file(path, O_RDONLY);
  struct stat info{};
  if (::fstat(file.get(), &info) != 0) throw_errno("read " + path.string());
  std::string content;
  std::size_t used = 0;
  // The size is only a hint: a pipe has none, and a file may grow.
  for (auto expected = static_cast<std::size_t>(info.st_size); expected <= limit; expected = used) {
    if (used == content.size()) content.resize(std::max(expected + 1, 2 * used));
    const ssize_t got = ::read(file.get(), content.data() + used, content.size() - used);
    if (got < 0 && errno != EINTR) throw_errno("read " + path.string());
    if (got > 0) used += static_cast<std::size_t>(got);
    if (got == 0) {
      content.resize(used);
      return content;
    }
  }
  throw Error(concat(path.string(), " is larger than the limit of ", limit, " bytes"));
}

void replace_file(const Path& path, ByteView content) {
  const Path draft = path.string() + ".draft";
  try {
    const Descriptor file = open_file(draft, O_WRONLY | O_CREAT | O_TRUNC);
    write_all(file, content, path);
    sync(file, path);
    rename_durably(draft, path);
  } catch (const Error&) {
    ::unlink(draft.c_str());
    throw;
  }
}

void rename_durably(const Path& from, const Path& to) {
  if (::rename(from.c_str(), to.c_str()) != 0) throw_errno("write " + to.string());
  sync_parent_of(to);
}

void sync_parent_of(const Path& path) {
  const Path parent = std::filesystem::absolute(path).parent_path();
  sync(open_file(parent, O_RDONLY | O_DIRECTORY), parent);
}

bool make_folders(const Path& path) {
  bool is_new = false;
  Path folder;
  for (const Path& part : path) {
    folder /= part;
    if (std::filesystem::is_directory(folder) || !std::filesystem::create_directory(folder))
      continue;
    sync_parent_of(folder);
    is_new = true;
  }
  return is_new;
}

void create_folder(const Path& path, const std::function<void(const Path&)>& fill) {
  namespace fs = std::filesystem;
  const bool existed = fs::exists(path);
  if (existed && !(fs::is_directory(path) && fs::is_empty(path))) {
    throw Error(path.string() + " already exists and is not empty; choose another folder");
  }
  // One that the user has just made may not be on the disk yet either.
  if (!make_folders(path)) sync_parent_of(fs::canonical(path));
  // Filled in place, since it may be a mount point or the working directory.
  const Descriptor lock = lock_folder(path, Access::exclusive);
  if (!fs::is_empty(path)) throw Error(path.string() + " was just filled by another command");
  try {
    fs::permissions(path, fs::perms::owner_all);
    fill(path);
  } catch (const std::exception&) {
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(path, ignored)) fs::remove_all(entry, ignored);
    if (!existed) fs::remove(path, ignored);
    throw;
  }
}

Descriptor lock_folder(const Path& path, Access access, const std::function<void()>& on_wait) {
  Descriptor folder = open_file(path, O_RDONLY | O_DIRECTORY);
  const int operation = access == Access::shared ? LOCK_SH : LOCK_EX;
  if (::flock(folder.get(), operation | LOCK_NB) == 0) return folder;
  if (on_wait) on_wait();
  while (::flock(folder.get(), operation) != 0) {
    if (errno != EINTR) throw_errno("lock " + path.string());
  }
  return folder;
}

}  // namespace espcks
