#include "espcks/vault/transport_file.hpp"

#include "espcks/store/checked_file.hpp"

namespace espcks::vault {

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
