#include "espcks/vault/rebuild.hpp"

#include "espcks/party/owner.hpp"
#include "espcks/store/checked_file.hpp"
#include "espcks/vault/create.hpp"
#include "espcks/vault/reader.hpp"
#include "espcks/vault/writer.hpp"

namespace espcks::vault {
namespace {

void try_to_finish_pending_batch(const Client& client) {
  if (!std::filesystem::exists(OwnerFiles(client.folder(), client.keys().param.vault).pending))
    return;
  try {
    const Writer finishes_it(client);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
    // The batch was never acknowledged, and a state that cannot send it is what a rebuild repairs.
  }
}

void copy_documents(const Client& client, const std::set<scheme::Id>& ids, const SchemeFile& next) {
  Writer writer(client, next);
  std::optional<Reader> reader;
  for (const scheme::Id& id : ids) {
    if (!reader) reader.emplace(client, Reader::Rollback::accept);
    const std::uint32_t batches = writer.batches_sent();
    writer.put(reader->document(id));
    if (writer.batches_sent() != batches) reader.reset();  // it may have idled past the limit
  }
  writer.commit();
}

}  // namespace

std::size_t rebuild(Client& client, std::optional<std::uint32_t> capacity) {
  client.require_owner("rebuild");
  const scheme::Parameters old = client.keys().param;
  if (capacity && old.profile == scheme::Profile::repaired) {
    throw Error("--capacity is for the paper profile; the repaired profile has no limit");
  }
  try_to_finish_pending_batch(client);
  std::set<scheme::Id> ids;
  wire::Switch request{.from = old.vault};
  {
    Reader reader(client, Reader::Rollback::accept);
    ids = reader.live_ids();
    request.batch = reader.state().batch;
  }

  // The keys are on disk before the server can come to depend on them.
  const auto next = SchemeFile::generate(old.profile, capacity.value_or(old.capacity));
  start_owner_state(client.folder(), next.param);
  store::save(OwnerFiles(client.folder(), next.param.vault).next_key, next);
  {
    party::Link link = client.connect();
    party::send_setup(link, next.sk, next.param, scheme::setup_state(next.param));
  }
  copy_documents(client, ids, next);

  party::Link link = client.connect();
  link.hello(next.param);
  link.call<wire::Ok>(request);
  client.adopt(next);
  return ids.size();
}

}  // namespace espcks::vault
