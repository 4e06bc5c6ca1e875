#include "vault/client/transport_file.hpp"

#include "vault/store/checked_file.hpp"
#include "vault/store/durable.hpp"

namespace espcks::vault {

namespace {

Path handover_mark(const Path& folder) { return folder / kServerFolderName / "handed-over"; }

}  // namespace

void mark_handed_over(const Path& folder) { replace_file(handover_mark(folder), {}); }

bool is_handed_over(const Path& folder) { return std::filesystem::exists(handover_mark(folder)); }

void require_not_handed_over(const Path& folder) {
  if (!is_handed_over(folder)) return;
  throw Error(
      concat("this vault's data was granted to a server, so name that with --server HOST:PORT; ",
             "if that grant was never used, delete it and ", handover_mark(folder).string()));
}

void require_vault(const Path& folder) {
  if (!std::filesystem::exists(folder / kTransportFileName)) {
    throw Error(concat("there is no vault at ", folder.string(), " (no ", kTransportFileName,
                       "); run `espcks init`, or name one with --vault"));
  }
}

TransportFile load_transport_file(const Path& folder) {
  require_vault(folder);
  return store::load<TransportFile>(folder / kTransportFileName);
}

}  // namespace espcks::vault
