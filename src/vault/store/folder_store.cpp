#include "vault/store/folder_store.hpp"

#include "vault/store/checked_file.hpp"
#include "vault/store/durable.hpp"
#include "vault/store/sqlite_database.hpp"

namespace espcks::store {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPointerName = "in-service";
constexpr std::string_view kIndexPrefix = "index-";

struct Pointer {
  static constexpr std::string_view kMagic = "espcks in-service\n";
  scheme::VaultId vault{};

  static auto fields(auto& p) { return std::tie(p.vault); }
};

}  // namespace

Path FolderStore::file_of(const scheme::VaultId& vault) const {
  return folder_ / concat(kIndexPrefix, to_hex(vault), ".db");
}

std::optional<scheme::VaultId> FolderStore::in_service() {
  // Only a folder that is being set up has no pointer. One that lost it must not look new,
  // because a Setup would then drop its index.
  if (!fs::exists(folder_) || fs::exists(folder_ / "new")) return std::nullopt;
  return load<Pointer>(folder_ / kPointerName).vault;
}

std::unique_ptr<Database> FolderStore::open(const scheme::VaultId& vault) {
  if (!fs::exists(file_of(vault)) && in_service() != vault) return nullptr;
  return open_sqlite_database(file_of(vault));
}

std::unique_ptr<Database> FolderStore::create(const scheme::VaultId& vault) {
  if (make_folders(folder_)) replace_file(folder_ / "new", {});
  const Descriptor lock = lock_folder(folder_, Access::exclusive);
  drop_all_but(in_service());
  create_sqlite_database(file_of(vault));
  return open_sqlite_database(file_of(vault));
}

void FolderStore::put_in_service(const scheme::VaultId& vault) {
  const Descriptor lock = lock_folder(folder_, Access::exclusive);
  if (!fs::exists(file_of(vault))) throw Error("another rebuild has replaced this one");
  save(folder_ / kPointerName, Pointer{vault});
  if (fs::remove(folder_ / "new")) sync_parent_of(folder_ / "new");
  drop_all_but(vault);
}

void FolderStore::drop_unused() {
  const Descriptor lock = lock_folder(folder_, Access::exclusive);
  drop_all_but(in_service());
}

void FolderStore::drop_all_but(const std::optional<scheme::VaultId>& vault) const {
  for (const Path& path : std::vector<Path>(fs::directory_iterator(folder_), {})) {
    const std::string name = path.filename();
    const bool is_kept = vault && name.starts_with(file_of(*vault).filename().string());
    if (name.starts_with(kIndexPrefix) && !is_kept) fs::remove(path);
  }
}

void FolderStore::copy_to(const Path& folder) {
  const Pointer pointer = load<Pointer>(folder_ / kPointerName);
  make_folders(folder);
  copy_sqlite_database(file_of(pointer.vault), FolderStore(folder).file_of(pointer.vault));
  save(folder / kPointerName, pointer);
}

}  // namespace espcks::store
