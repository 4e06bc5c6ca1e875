#include "espcks/vault.hpp"
#include "vault/client/create.hpp"
#include "vault/client/reader.hpp"
#include "vault/client/writer.hpp"

namespace espcks {
namespace {

/// The API promises one type of exception, and std::filesystem throws its own.
auto reporting_errors(const auto& work) {
  try {
    return work();
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(error.what());
  }
}

}  // namespace

Vault Vault::create(const std::filesystem::path& folder) {
  reporting_errors([&] { vault::create_owner(folder, scheme::Profile::repaired, 0, ""); });
  return Vault(folder);
}

void Vault::add(std::vector<Document> documents) const {
  reporting_errors([&] {
    const vault::Client client({.folder = folder_}, Access::exclusive);
    vault::Writer writer(client);
    for (Document& document : documents) writer.put(std::move(document));
    writer.commit();
  });
}

bool Vault::remove(const std::string& name) const {
  return reporting_errors([&] {
    const vault::Client client({.folder = folder_}, Access::exclusive);
    vault::Writer writer(client);
    const bool existed = writer.erase(name);
    writer.commit();
    return existed;
  });
}

std::vector<std::string> Vault::search(const std::vector<std::string>& keywords) const {
  return reporting_errors([&] {
    const vault::Client client({.folder = folder_}, Access::shared);
    return vault::Reader(client).search(keywords);
  });
}

std::optional<std::string> Vault::get(const std::string& name) const {
  return reporting_errors([&] {
    const vault::Client client({.folder = folder_}, Access::shared);
    return vault::Reader(client).get(name);
  });
}

}  // namespace espcks
