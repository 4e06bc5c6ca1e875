#pragma once

#include <map>

#include "scheme/store/store.hpp"

namespace espcks::store {

struct MemoryIndex;

/// For audits, tests and benchmarks, on one thread. Past 64 MiB, it uses a temporary file.
class MemoryStore final : public Store {
 public:
  std::optional<scheme::VaultId> in_service() override { return in_service_; }
  std::unique_ptr<Database> open(const scheme::VaultId& vault) override;
  std::unique_ptr<Database> create(const scheme::VaultId& vault) override;
  void put_in_service(const scheme::VaultId& vault) override;
  void drop_unused() override;

  /// All that has been committed, in a fixed order, so that two moments can be compared.
  [[nodiscard]] Bytes contents() const;

 private:
  std::map<scheme::VaultId, std::shared_ptr<MemoryIndex>> indexes_;
  std::optional<scheme::VaultId> in_service_;
};

}  // namespace espcks::store
