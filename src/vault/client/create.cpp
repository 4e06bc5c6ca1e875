#include "vault/client/create.hpp"

#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "vault/net/socket.hpp"
#include "vault/store/checked_file.hpp"
#include "vault/store/durable.hpp"
#include "vault/store/owner_store.hpp"

namespace espcks::vault {
namespace {

void set_up_server(const Path& folder, const SchemeFile& keys) {
  store::FolderStore store(folder / kServerFolderName);
  party::Link link(std::make_unique<party::Session>(store, party::Role::owner));
  party::send_setup(link, keys.sk, keys.param, scheme::setup_state(keys.param));
}

}  // namespace

void start_owner_state(const Path& folder, const scheme::Parameters& param) {
  const OwnerFiles files(folder, param.vault);
  make_folders(files.state.parent_path());
  store::OwnerStore::create(files.state, {.st = scheme::setup_state(param)});
}

void create_owner(const Path& folder, scheme::Profile profile, std::uint32_t capacity,
                  const std::string& server) {
  if (std::filesystem::exists(folder / kTransportFileName)) {
    throw Error("there is already a vault at " + folder.string() + "; choose another with --vault");
  }
  if (!server.empty()) net::require_valid_address(server);
  create_folder(folder, [&](const Path& path) {
    const auto keys = SchemeFile::generate(profile, capacity);
    if (server.empty()) set_up_server(path, keys);
    start_owner_state(path, keys.param);
    store::save(path / kSchemeFileName, keys);
    // Last, because this file is what makes a folder a vault.
    store::save(
        path / kTransportFileName,
        TransportFile{party::Role::owner, server, net::TransportKey(crypto::system_random())});
  });
}

void grant_user(const Client& owner, const Path& folder) {
  owner.require_owner("grant");
  const std::string& server = owner.transport().server;
  if (!server.empty()) net::require_valid_address(server);
  const auto key = net::user_key(owner.transport().key, owner.keys().param.vault);
  create_folder(folder, [&](const Path& path) {
    store::save(path / kSchemeFileName, owner.keys());
    store::save(path / kTransportFileName, TransportFile{party::Role::user, server, key});
  });
}

void grant_server(const Client& owner, const Path& folder) {
  owner.require_owner("grant");
  store::FolderStore embedded(owner.folder() / kServerFolderName);
  const scheme::VaultId& vault = owner.keys().param.vault;
  const bool has_data = embedded.in_service() == vault;
  wire::State granted;
  if (has_data) {
    const auto database = embedded.open(vault);
    database->begin_read();
    granted = database->state();
  }
  if (granted.batch < store::OwnerStore(owner.owner_files().state).summary().batch) {
    throw Error("this vault's data is on its server already; to move it, copy that server's vault");
  }
  if (is_handed_over(owner.folder()))
    owner.warn("this data was granted to a server before, which may have had updates since");
  create_folder(folder, [&](const Path& path) {
    has_data ? embedded.copy_to(path / kServerFolderName) : set_up_server(path, owner.keys());
    store::save(path / kTransportFileName,
                TransportFile{party::Role::server, "", owner.transport().key});
    if (has_data) mark_handed_over(owner.folder());
  });
}

}  // namespace espcks::vault
