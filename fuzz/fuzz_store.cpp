// As the `server` target, with a second server on the SQLite store.
#include <unistd.h>

#include "fuzz/fuzz.hpp"
#include "fuzz/models/server_check.hpp"
#include "vault/store/folder_store.hpp"

using namespace espcks;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // On a disk, nearly all the time would go into fsync.
  const Path parent =
      ::access("/dev/shm", W_OK) == 0 ? "/dev/shm" : std::filesystem::temp_directory_path();
  std::string folder = parent / "espcks-fuzz-XXXXXX";
  fuzz::require(::mkdtemp(folder.data()) != nullptr, "a temporary folder can be made");
  store::FolderStore store(Path(folder) / "server");
  fuzz::check_servers({data, size}, &store);
  std::filesystem::remove_all(folder);
  return 0;
}
