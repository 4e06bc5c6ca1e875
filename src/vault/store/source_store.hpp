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

  void put(const Source& source);
  void erase(const std::string& name);
  void commit();

 private:
  std::vector<Source> select(Statement& statement, const auto&... arguments);

  Sqlite db_;
  Statement by_name_{db_, "SELECT record FROM sources WHERE name = ?"};
  Statement by_file_{db_, "SELECT record FROM sources WHERE real_path = ? LIMIT 20"};
  Statement put_{db_, "REPLACE INTO sources VALUES (?, ?, ?)"};
  Statement erase_{db_, "DELETE FROM sources WHERE name = ?"};
};

}  // namespace espcks::store
