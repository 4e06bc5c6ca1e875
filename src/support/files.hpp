#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include "support/bytes.hpp"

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

/// Who may read a file that is created.
enum class NewFile : std::uint8_t { for_owner, follows_umask };

/// open(2).
Descriptor open_file(const Path& path, int flags, NewFile readers = NewFile::for_owner);
void write_all(const Descriptor& file, ByteView bytes, const Path& name);

/// The whole file. One that is larger than `limit` is refused without being read.
std::string read_file(const Path& path, std::size_t limit);

}  // namespace espcks
