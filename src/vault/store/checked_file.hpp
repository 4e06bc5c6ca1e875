#pragma once

#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "vault/store/durable.hpp"

/// Small files that hold one record: a magic string, a version, the fields and a SHA-256.
/// The record's type names the magic string as `kMagic`. Copies of the bytes are wiped, since
/// most of these files hold keys.
namespace espcks::store {

Bytes wrap(std::string_view magic, ByteView fields);
ByteView unwrap(std::string_view magic, ByteView file);

class WipeOnExit {
 public:
  explicit WipeOnExit(std::span<std::uint8_t> bytes) : bytes_(bytes) {}
  WipeOnExit(const WipeOnExit&) = delete;
  WipeOnExit& operator=(const WipeOnExit&) = delete;
  ~WipeOnExit() { crypto::wipe(bytes_); }

 private:
  std::span<std::uint8_t> bytes_;
};

template <class Record>
Bytes format_file(const Record& record) {
  Bytes fields = wire::to_bytes(record);
  const WipeOnExit wipe(fields);
  return wrap(Record::kMagic, fields);
}

template <class Record>
Record parse_file(ByteView file) {
  return wire::from_bytes<Record>(unwrap(Record::kMagic, file));
}

template <class Record>
void save(const Path& path, const Record& record) {
  Bytes file = format_file(record);
  const WipeOnExit wipe(file);
  replace_file(path, file);
}

template <class Record>
Record load(const Path& path, std::size_t limit = 4096) {
  std::string file = read_file(path, limit);
  const WipeOnExit wipe({reinterpret_cast<std::uint8_t*>(file.data()), file.size()});
  try {
    return parse_file<Record>(bytes_of(file));
  } catch (const Error& error) {
    throw Error(concat("cannot use ", path.string(), ": ", error.what()));
  }
}

}  // namespace espcks::store
