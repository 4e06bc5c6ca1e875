#include "support/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks {
namespace {

Path spool_folder() {
  const char* chosen = std::getenv("TMPDIR");  // NOLINT(concurrency-mt-unsafe)
  return chosen != nullptr && *chosen != '\0' ? chosen : "/var/tmp";
}

Descriptor nameless_file() {
  std::string name = spool_folder() / "espcks-XXXXXX";
  Descriptor file(::mkostemp(name.data(), O_CLOEXEC));
  if (file.get() >= 0) ::unlink(name.c_str());
  return file;
}

}  // namespace

Spool::Part Spool::put(ByteView bytes) try {
  if (bytes.size() > memory_left_ && file_.get() < 0) {
    file_ = nameless_file();
    if (file_.get() < 0) memory_left_ = SIZE_MAX;
  }
  if (bytes.size() <= memory_left_) {
    memory_left_ -= bytes.size();
    return {.kept = {bytes.begin(), bytes.end()}};
  }
  write_all(file_, bytes, concat("a file in ", spool_folder().string()));
  return {.offset = std::exchange(file_size_, file_size_ + bytes.size())};
} catch (const Error& error) {
  throw SpoolFailure(concat(error.what(), "; a large audit needs room there, or in $TMPDIR"));
}

void Spool::read(const Part& part, std::size_t from, std::span<std::uint8_t> into) const {
  if (!part.kept.empty()) {
    std::copy_n(part.kept.data() + from, into.size(), into.data());
  } else if (::pread(file_.get(), into.data(), into.size(),
                     static_cast<off_t>(part.offset + from)) != std::ssize(into)) {
    throw SpoolFailure(concat("cannot read back a file in ", spool_folder().string()));
  }
}

}  // namespace espcks
