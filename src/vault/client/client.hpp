#pragma once

#include "scheme/party/link.hpp"
#include "vault/client/scheme_file.hpp"
#include "vault/client/transport_file.hpp"
#include "vault/store/durable.hpp"
#include "vault/store/folder_store.hpp"
#include "vault/store/owner_store.hpp"

namespace espcks::vault {

struct Options {
  Path folder;
  std::string server;  // HOST:PORT, in place of the one that the vault records
  Workers workers{0};
  std::function<void()> on_wait;  // another command has the vault
  std::function<void(std::string_view)> on_warning;
  std::size_t counter_limit = store::kMaxCounterBytes;
};

/// The owner's files for one index. A rebuild makes a second set beside the first.
struct OwnerFiles {
  OwnerFiles(const Path& folder, const scheme::VaultId& vault);

  Path state;
  Path pending;   // a batch that is recorded and not yet acknowledged
  Path next_key;  // a rebuild's keys, until its switch is known to have happened
};

/// Throws if the server lacks the last batch that it acknowledged to the owner.
void require_no_rollback(const wire::State& server, std::uint32_t batch, const scheme::Nonce& r);

/// An open vault of the owner or of a user, locked for as long as this lives.
class Client {
 public:
  Client(Options options, Access access);

  [[nodiscard]] party::Link connect() const;
  /// Says Hello for the index in service.
  wire::State hello(party::Link& link) const;

  void require_owner(std::string_view action) const;
  void require_updatable() const;
  void warn_if_handed_over() const;
  /// Makes `keys`, which a rebuild has put in service, the vault's own.
  void adopt(const SchemeFile& keys);
  /// Drops the files of a rebuild that has not asked for its switch.
  void discard_rebuild(const scheme::VaultId& vault) const;
  /// Safe once the index in service has had a batch, which no earlier rebuild can outlast.
  void drop_unused_owner_files() const;

  void warn(std::string_view message) const {
    if (options_.on_warning) options_.on_warning(message);
  }

  [[nodiscard]] const Path& folder() const { return options_.folder; }
  [[nodiscard]] OwnerFiles owner_files() const { return {folder(), keys_.param.vault}; }
  [[nodiscard]] const Workers& workers() const { return options_.workers; }
  [[nodiscard]] std::size_t counter_limit() const { return options_.counter_limit; }
  [[nodiscard]] const TransportFile& transport() const { return transport_; }
  [[nodiscard]] const SchemeFile& keys() const { return keys_; }

 private:
  void look_for_finished_rebuild(Access access);

  Options options_;
  Descriptor lock_;
  TransportFile transport_;
  SchemeFile keys_;
  std::unique_ptr<store::FolderStore> embedded_;
};

}  // namespace espcks::vault
