#pragma once

#include "scheme/store/store.hpp"
#include "support/files.hpp"

namespace espcks::store {

/// A folder with one SQLite file for each index, and a file that names the one in service.
/// It keeps nothing in memory, so threads and processes can share the folder.
class FolderStore final : public Store {
 public:
  explicit FolderStore(Path folder) : folder_(std::move(folder)) {}

  std::optional<scheme::VaultId> in_service() override;
  std::unique_ptr<Database> open(const scheme::VaultId& vault) override;
  std::unique_ptr<Database> create(const scheme::VaultId& vault) override;
  void put_in_service(const scheme::VaultId& vault) override;
  void drop_unused() override;

  /// Copies the index in service into a new folder, as it is at one moment.
  void copy_to(const Path& folder);

 private:
  [[nodiscard]] Path file_of(const scheme::VaultId& vault) const;
  void drop_all_but(const std::optional<scheme::VaultId>& vault) const;

  Path folder_;
};

}  // namespace espcks::store
