#include "vault/client/client.hpp"

#include "scheme/party/session.hpp"
#include "vault/net/remote.hpp"
#include "vault/store/checked_file.hpp"

namespace espcks::vault {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kOwnerFolderName = "owner";

std::vector<Path> owner_files_in(const Path& folder) {
  std::error_code absent;
  return {fs::directory_iterator(folder / kOwnerFolderName, absent), {}};
}

/// Removes the files of one index, or of all the others.
void remove_owner_files(const Path& folder, const scheme::VaultId& vault, bool of_others) {
  for (const Path& file : owner_files_in(folder)) {
    if (file.filename().string().starts_with(to_hex(vault)) != of_others) fs::remove(file);
  }
}

}  // namespace

OwnerFiles::OwnerFiles(const Path& folder, const scheme::VaultId& vault)
    : state(folder / kOwnerFolderName / (to_hex(vault) + ".db")),
      pending(Path(state).replace_extension(".pending")),
      next_key(Path(state).replace_extension(".key")) {}

void require_no_rollback(const wire::State& server, std::uint32_t batch, const scheme::Nonce& r) {
  if (server.batch > batch || (server.batch == batch && server.r == r)) return;
  throw Error(
      concat("the server lacks batch ", batch, " of this vault: it is the wrong server (see ",
             "--server), or it has lost updates. Restore its data; or, to give those updates "
             "up for good, run `espcks rebuild --accept-loss`"));
}

Client::Client(Options options, Access access) : options_(std::move(options)) {
  require_vault(folder());
  lock_ = lock_folder(folder(), access, options_.on_wait);
  transport_ = load_transport_file(folder());
  if (transport_.role == party::Role::server) {
    throw Error(folder().string() + " is a server's vault and has no keys; use it with `serve`");
  }
  if (!options_.server.empty()) transport_.server = options_.server;
  keys_ = store::load<SchemeFile>(folder() / kSchemeFileName);
  if (keys_.keyword_rule == 0 || keys_.keyword_rule > kNewestKeywordRule) {
    throw Error("the vault uses a newer keyword rule than this program; upgrade espcks");
  }
  embedded_ = std::make_unique<store::FolderStore>(folder() / kServerFolderName);
  look_for_finished_rebuild(access);
}

party::Link Client::connect() const {
  if (!transport_.server.empty()) {
    return party::Link(net::connect(transport_.server, transport_.role, transport_.key));
  }
  if (!embedded_->in_service()) {
    throw Error("this vault holds no server data; name its server with --server HOST:PORT");
  }
  return party::Link(std::make_unique<party::Session>(*embedded_, transport_.role, workers()));
}

wire::State Client::hello(party::Link& link) const {
  const wire::State state = link.hello(keys_.param);
  if (!state.in_service) throw Error("a rebuild from another copy has revoked this vault's keys");
  return state;
}

void Client::require_owner(std::string_view action) const {
  if (transport_.role != party::Role::owner) {
    throw Error(concat("this is a user's vault, and only the owner can ", action));
  }
}

void Client::require_updatable() const {
  require_owner("update");
  if (transport_.server.empty()) require_not_handed_over(folder());
}

void Client::warn_if_handed_over() const {
  if (!transport_.server.empty() || !is_handed_over(folder())) return;
  warn(concat("this vault's data was granted to a server, and its own copy may be out of date; ",
              "name the server with --server HOST:PORT"));
}

// A rebuild can die after the server has switched and before the new keys are moved into place.
void Client::look_for_finished_rebuild(Access access) {
  for (const Path& file : owner_files_in(folder())) {
    if (file.extension() != ".key") continue;
    const auto next = store::load<SchemeFile>(file);
    try {
      if (!connect().hello(next.param).in_service) continue;
    } catch (const party::Refused&) {
      continue;  // that rebuild stopped earlier, and the old keys still hold
    }
    keys_ = next;
    if (access == Access::exclusive) adopt(next);
    return;
  }
}

void Client::adopt(const SchemeFile& keys) {
  keys_ = keys;
  rename_durably(owner_files().next_key, folder() / kSchemeFileName);
  drop_unused_owner_files();
}

void Client::discard_rebuild(const scheme::VaultId& vault) const {
  remove_owner_files(folder(), vault, /*of_others=*/false);
  if (transport_.server.empty()) embedded_->drop_unused();
}

void Client::drop_unused_owner_files() const {
  remove_owner_files(folder(), keys_.param.vault, /*of_others=*/true);
}

}  // namespace espcks::vault
