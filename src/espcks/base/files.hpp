#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "espcks/base/bytes.hpp"

namespace espcks {

using Path = std::filesystem::path;

/// Throws "cannot ACTION: " and what errno says.
[[noreturn]] void throw_errno(std::string_view action);

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return fd_; }

 private:
  int fd_;
};

/// open(2). A new file is for its owner alone.
Descriptor open_file(const Path& path, int flags);
void write_all(const Descriptor& file, ByteView bytes, const Path& name);

/// The whole file. One that is larger than `limit` is refused without being read.
std::string read_file(const Path& path, std::size_t limit);

/// Gives `path` this content and mode 0600, durably, or leaves it as it was.
void replace_file(const Path& path, ByteView content);
void rename_durably(const Path& from, const Path& to);
/// Makes the creation or the removal of `path` outlast a power cut.
void sync_parent_of(const Path& path);
/// As mkdir -p, durably. False if the folder was there.
bool make_folders(const Path& path);

/// Creates the folder `path`, mode 0700, with all that `fill` writes or not at all.
/// Refuses if something other than an empty folder is there.
void create_folder(const Path& path, const std::function<void(const Path&)>& fill);

enum class Access : std::uint8_t { shared, exclusive };

/// Locks a folder until the result is destroyed. Calls `on_wait` if it has to wait.
Descriptor lock_folder(const Path& path, Access access, const std::function<void()>& on_wait = {});

}  // namespace espcks
