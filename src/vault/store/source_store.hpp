#pragma once

#include <vector>

#include "vault/store/sqlite.hpp"

namespace espcks::store {

/// The file that a document came from.
struct Source {
  std::string name;
  std::string path;       // as typed
  std::string directory;  // the one that a relative `path` starts from, or else empty
  std::string real_path;  // absolute, and through no link
  bool is_record = false;

  bool operator==(const Source&) const = default;
  static auto fields(auto& s) {
    return std::tie(s.name, s.path, s.directory, s.real_path, s.is_record);
  }
};

/// The flags with which a file was last read.
struct ReadFlags {
  Source file;  // its name is not used
  std::string format;
  std::string encoding;
  std::string id_field;
  std::vector<std::string> text_fields;
  std::string keywords_field;
  std::string converter;

  static auto fields(auto& f) {
    return std::tie(f.file, f.format, f.encoding, f.id_field, f.text_fields, f.keywords_field,
                    f.converter);
  }
};

/// It is apart from the index, so it outlasts a rebuild. A row may be missing, or outlive its
/// document. Changes last only once they are committed.
class SourceStore {
 public:
  /// Creates the file if there is none.
  explicit SourceStore(const Path& path);

  std::optional<Source> find(const std::string& name);
  std::vector<Source> all();
  /// A few of them.
  std::vector<Source> of_file(const std::string& real_path);

  /// All of those whose real path is this file, or lies in this folder.
  std::vector<Source> under(const std::string& real_path);

  void put(const Source& source);
  void erase(const std::string& name);

  /// When a name passes to another file, the version that the vault has is still the old file's.
  /// Its source is kept as its origin, until that version has been compared with the new file.
  void keep_origin(const Source& old);
  std::optional<Source> origin_of(const std::string& name);
  void erase_origin(const std::string& name);

  std::optional<ReadFlags> flags_of(const std::string& real_path);
  /// Those of every file that was added by this typed path.
  std::vector<ReadFlags> flags_by_path(const std::string& path);
  void put(const ReadFlags& flags);
  void erase_flags(const std::string& real_path);
  /// Forgets the flags of each file from which there is no document any more.
  void erase_unused_flags();

  void commit();

 private:
  template <class Record = Source>
  std::vector<Record> select(Statement& statement, const auto&... arguments);

  Sqlite db_;
  Statement by_name_{db_, "SELECT record FROM sources WHERE name = ?"};
  Statement by_file_{db_, "SELECT record FROM sources WHERE real_path = ? LIMIT 20"};
  Statement put_{db_, "REPLACE INTO sources VALUES (?, ?, ?)"};
  Statement erase_{db_, "DELETE FROM sources WHERE name = ?"};
  Statement origin_{db_, "SELECT record FROM origins WHERE name = ?"};
  Statement keep_origin_{db_, "INSERT OR IGNORE INTO origins VALUES (?, ?)"};
  Statement erase_origin_{db_, "DELETE FROM origins WHERE name = ?"};
  Statement flags_by_file_{db_, "SELECT record FROM flags WHERE real_path = ?"};
  Statement flags_by_path_{db_, "SELECT record FROM flags WHERE path = ?"};
  Statement put_flags_{db_, "REPLACE INTO flags VALUES (?, ?, ?)"};
  Statement erase_flags_{db_, "DELETE FROM flags WHERE real_path = ?"};
};

}  // namespace espcks::store
