#include "vault/client/rebuild.hpp"

#include "scheme/party/owner.hpp"
#include "support/text.hpp"
#include "vault/client/create.hpp"
#include "vault/client/reader.hpp"
#include "vault/client/writer.hpp"
#include "vault/store/checked_file.hpp"

namespace espcks::vault {
namespace {

void try_to_finish_pending_batch(const Client& client) {
  if (!std::filesystem::exists(client.owner_files().pending)) return;
  try {
    const Writer finishes_it(client);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
    // The batch was never acknowledged, and a state that cannot send it is what a rebuild repairs.
  }
}

void require_nothing_lost(const Client& client, const wire::State& server, std::size_t documents) {
  store::Summary known;
  try {
    known = store::OwnerStore(client.owner_files().state).summary();
  } catch (const Error&) {
    return;  // the state is lost, so the server's is all that there is
  }
  require_no_rollback(server, known.batch, known.r);
  if (server.batch == known.batch && documents != known.documents) {
    throw Error(concat("the server lists ", documents, " documents and this vault has ",
                       known.documents,
                       "; to go on from the server's, run `espcks rebuild --accept-loss`"));
  }
}

// The keys are on disk before the server can come to depend on them.
void start_index(const Client& client, const SchemeFile& next) {
  start_owner_state(client.folder(), next.param);
  store::save(OwnerFiles(client.folder(), next.param.vault).next_key, next);
  party::Link link = client.connect();
  party::send_setup(link, next.sk, next.param, scheme::setup_state(next.param));
}

void copy_documents(const Client& client, const std::set<scheme::Id>& ids, const SchemeFile& next) {
  Writer writer(client, next);
  std::optional<Reader> reader;
  for (const scheme::Id& id : ids) {
    if (!reader) reader.emplace(client, Reader::Rollback::accept);
    const std::uint32_t batches = writer.batches_begun();
    if (writer.put(reader->document(id)) != Writer::Outcome::added) {
      throw Error("the server returned two documents with one name: the index was tampered with");
    }
    if (writer.batches_begun() != batches) reader.reset();  // it may have idled past the limit
  }
  writer.commit();
}

}  // namespace

RebuildSummary rebuild(Client& client, std::optional<std::uint32_t> capacity, bool accepts_loss) {
  client.require_updatable();
  const scheme::Parameters old = client.keys().param;
  if (capacity && old.profile == scheme::Profile::repaired) {
    throw Error("--capacity is for the paper profile; the repaired profile has no limit");
  }
  try_to_finish_pending_batch(client);
  Reader::Versions versions;
  wire::Switch request{.from = old.vault};
  {
    Reader reader(client, Reader::Rollback::accept);
    versions = reader.all_versions();
    request.batch = reader.state().batch;
    if (!accepts_loss) require_nothing_lost(client, reader.state(), versions.live.size());
  }

  auto next = SchemeFile::generate(old.profile, capacity.value_or(old.capacity));
  next.keyword_rule = client.keys().keyword_rule;  // the documents keep their keywords
  try {
    start_index(client, next);
    copy_documents(client, versions.live, next);
  } catch (const Error&) {
    client.discard_rebuild(next.param.vault);  // the cause may be a full disk
    throw;
  }

  party::Link link = client.connect();
  link.hello(next.param);
  link.call<wire::Ok>(request);
  client.adopt(next);
  return {versions.live.size(), versions.earlier.size()};
}

}  // namespace espcks::vault
