#include "vault/store/durable.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "espcks/error.hpp"

namespace espcks {
namespace {

void sync(const Descriptor& file, const Path& name) {
  if (::fsync(file.get()) != 0) throw_errno("write " + name.string());
}

}  // namespace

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
