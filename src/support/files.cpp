#include "support/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks {

void throw_errno(std::string_view action) {
  throw Error(concat("cannot ", action, ": ", std::generic_category().message(errno)));
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) ::close(fd_);
}

Descriptor open_file(const Path& path, int flags, NewFile readers) {
  const mode_t mode = readers == NewFile::for_owner ? 0600 : 0666;
  Descriptor file(::open(path.c_str(), flags | O_CLOEXEC, mode));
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

}  // namespace espcks
