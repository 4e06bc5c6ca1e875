#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "espcks/error.hpp"

namespace espcks {

struct Document {
  std::string name;
  /// Compared byte for byte. None is empty or starts with a zero byte.
  std::vector<std::string> keywords;
  std::string body;
};

/// An owner's or a user's folder, as the `espcks` program makes them. Each call opens the folder,
/// does its work and closes it, so threads and processes can share one. Failures throw `Error`.
class Vault {
 public:
  /// Makes a new owner's vault, with the `repaired` profile and its server inside the folder.
  static Vault create(const std::filesystem::path& folder);

  explicit Vault(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// Adds the documents, and replaces those that have the same names.
  void add(std::vector<Document> documents) const;
  /// False if no document has this name.
  [[nodiscard]] bool remove(const std::string& name) const;

  /// The sorted names of the documents that have all the keywords.
  [[nodiscard]] std::vector<std::string> search(const std::vector<std::string>& keywords) const;
  [[nodiscard]] std::optional<std::string> get(const std::string& name) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace espcks
