#include "vault/client/writer.hpp"

#include "scheme/party/bookkeeping.hpp"
#include "scheme/party/owner.hpp"
#include "vault/store/checked_file.hpp"

namespace espcks::vault {
namespace {

// Each batch pays for all of C and rewrites much of the address index, so batches grow with the
// index, up to what a modest amount of memory holds.
constexpr std::uint64_t kFewestTriplesPerBatch = 1U << 17U;
constexpr std::uint64_t kMostTriplesPerBatch = 1U << 19U;
constexpr std::size_t kBytesPerBatch = 32U << 20U;
constexpr std::size_t kMaxPendingBytes = 1U << 30U;

const Path& owner_state(const Client& client, const OwnerFiles& files) {
  client.require_updatable();
  if (!std::filesystem::exists(files.state)) {
    throw Error(concat(files.state.string(), " is missing: the keys are from another vault, or ",
                       "the owner's state is lost and `espcks rebuild` can recover it"));
  }
  return files.state;
}

party::Version version_of(std::optional<store::LiveDocument> document) {
  if (!document) return {};
  return {document->id, party::with_bookkeeping(document->name, std::move(document->keywords))};
}

std::size_t triples_in(const std::optional<store::LiveDocument>& document) {
  return document ? document->keywords.size() + party::with_bookkeeping("", {}).size() : 0;
}

crypto::Digest digest_of(ByteView header, std::string_view body) {
  return crypto::sha256(
      crypto::Tuple("document", crypto::sha256(header), crypto::sha256(bytes_of(body))).bytes());
}

bool has_body(const store::LiveDocument& document, std::string_view body) {
  return document.digest ==
         digest_of(wire::to_bytes(Header{document.name, document.keywords}), body);
}

}  // namespace

Writer::Writer(const Client& client, const SchemeFile& keys)
    : client_(client),
      keys_(keys),
      files_(client.folder(), keys.param.vault),
      store_(owner_state(client, files_)),
      checkpoint_(store_.checkpoint()),
      acknowledged_(store_.summary()),
      sealer_(keys) {
  if (std::filesystem::exists(files_.pending)) {
    auto pending = store::load<PendingBatch>(files_.pending, kMaxPendingBytes);
    if (pending.number > checkpoint_.st.batch) finish_interrupted(std::move(pending));
    std::filesystem::remove(files_.pending);
  }
  party::Link link = client_.connect();
  require_in_step(link, nullptr);
}

void Writer::finish_interrupted(PendingBatch batch) {
  Replaced replaced;
  for (const std::string& name : batch.removed) replaced[name] = version_of(find_live(name));
  for (const auto& fresh : batch.added) replaced[fresh.name] = version_of(find_live(fresh.name));
  start_upload(prepare(std::move(batch), std::move(replaced)));
  finish_upload();
}

void Writer::require_in_step(party::Link& link, const PendingBatch* pending) const {
  const wire::State server = is_rebuilding() ? link.hello(keys_.param) : client_.hello(link);
  const std::uint32_t batch = acknowledged_.batch;
  const auto is_ours = [&](const scheme::Nonce& r) {
    return pending != nullptr && pending->r == r;
  };
  if (server.batch == batch + 1 && is_ours(server.r)) return;
  if (server.batch == batch && server.r == acknowledged_.r &&
      (!server.claimed || is_ours(server.claim))) {
    return;
  }
  require_no_rollback(server, batch, acknowledged_.r);
  throw Error(
      concat("this vault is behind the server: it is a restored backup, or another copy "
             "has been updating. Nothing was sent. Use the newer copy, or run "
             "`espcks rebuild` to recover this one"));
}

bool Writer::is_full() const {
  return bytes_ >= kBytesPerBatch ||
         triples_ >=
             std::clamp(checkpoint_.st.triples / 4, kFewestTriplesPerBatch, kMostTriplesPerBatch);
}

std::optional<store::LiveDocument> Writer::begin_change(const std::string& name) {
  if (is_full() || replaced_.contains(name)) dispatch();
  return find_live(name);
}

// The table's index has no checksum, but a name's counter is odd exactly while its document lives.
std::optional<store::LiveDocument> Writer::find_live(const std::string& name) {
  if (upload_ && upload_->replaced.contains(name)) finish_upload();
  auto document = store_.find(name);
  const auto counter = checkpoint_.st.Cnt.find(party::name_keyword(name));
  if (document.has_value() != (counter != checkpoint_.st.Cnt.end() && counter->second % 2 == 1)) {
    throw Error(concat(files_.state.string(), " is corrupt; run `espcks rebuild` to recover it"));
  }
  return document;
}

bool Writer::holds(const std::string& name, std::string_view body) {
  const auto old = find_live(name);
  return old && has_body(*old, body);
}

Writer::Outcome Writer::put(Document document) {
  std::vector<std::string>& keywords = document.keywords;
  if (!std::ranges::is_sorted(keywords)) std::ranges::sort(keywords);
  keywords.erase(std::unique(keywords.begin(), keywords.end()), keywords.end());
  require_storable(document);
  auto old = begin_change(document.name);

  Header header{std::move(document.name), std::move(keywords)};
  const Bytes header_bytes = wire::to_bytes(header);
  const crypto::Digest digest = digest_of(header_bytes, document.body);
  if (old && old->digest == digest) return Outcome::unchanged;

  const auto id = crypto::system_random().draw<scheme::Id>();  // [R2]
  sealer_.seal(wire::Part::header, id, header_bytes, batch_.pieces);
  sealer_.seal(wire::Part::body, id, bytes_of(document.body), batch_.pieces);
  std::optional fresh = store::LiveDocument{header.name, id, digest, std::move(header.keywords)};
  triples_ += triples_in(old) + triples_in(fresh);
  Outcome outcome = old ? Outcome::replaced : Outcome::added;
  if (old && has_body(*old, document.body)) outcome = Outcome::reindexed;
  replaced_[header.name] = version_of(std::move(old));
  bytes_ += header_bytes.size() + document.body.size();
  batch_.added.push_back(std::move(*fresh));
  return outcome;
}

bool Writer::erase(const std::string& name) {
  auto old = begin_change(name);
  if (!old) return false;
  triples_ += triples_in(old);
  replaced_[name] = version_of(std::move(old));
  batch_.removed.push_back(name);
  return true;
}

void Writer::commit() {
  dispatch();
  finish_upload();
}

void Writer::dispatch() {
  if (replaced_.empty()) return;
  batch_.number = checkpoint_.st.batch + 1;
  batch_.r = scheme::draw_nonce(crypto::system_random());
  auto upload = prepare(std::exchange(batch_, {}), std::exchange(replaced_, {}));
  triples_ = bytes_ = 0;
  finish_upload();
  if (!upload->batch.added.empty()) store::require_storable(upload->after, client_.counter_limit());
  if (before_each_batch_) before_each_batch_();
  store::save(files_.pending, upload->batch);  // before any of it is sent
  start_upload(std::move(upload));
}

std::vector<scheme::Triple> Writer::triples_of(const PendingBatch& batch, Replaced& replaced) {
  std::vector<scheme::Triple> triples;
  triples.reserve(triples_);
  const auto change = [&](const std::string& name, party::Version fresh) {
    party::Version& old = replaced.at(name);
    checkpoint_.documents += (fresh.keywords.empty() ? 0U : 1U);
    checkpoint_.documents -= (old.keywords.empty() ? 0U : 1U);
    party::append_change(triples, std::move(old), std::move(fresh));  // [R2]
  };
  for (const std::string& name : batch.removed) change(name, {});
  for (const store::LiveDocument& fresh : batch.added) change(fresh.name, version_of(fresh));
  return triples;
}

std::unique_ptr<Writer::BatchUpload> Writer::prepare(PendingBatch batch, Replaced replaced) {
  scheme::OwnerState& st = checkpoint_.st;
  scheme::Update update = scheme::update(keys_.sk, keys_.param, st, triples_of(batch, replaced),
                                         batch.r, client_.workers());
  checkpoint_.r = batch.r;
  const bool keeps_filter = keys_.param.profile != scheme::Profile::repaired;  // [R1]
  return std::make_unique<BatchUpload>(BatchUpload{std::move(batch),
                                                   std::move(update),
                                                   {.BF = st.BF, .batch = st.batch},
                                                   {checkpoint_, keeps_filter},
                                                   std::move(replaced)});
}

void Writer::start_upload(std::unique_ptr<BatchUpload> upload) {
  const bool overlaps = client_.workers().threads() > 1;
  const auto send = [this, &own = *upload] {
    party::Link link = client_.connect();
    require_in_step(link, &own.batch);
    party::send_update(link, keys_.sk, keys_.param, own.filter, own.update,
                       std::move(own.batch.pieces), client_.workers());
  };
  upload->sent = std::async(overlaps ? std::launch::async : std::launch::deferred, send);
  upload_ = std::move(upload);
  if (!overlaps) finish_upload();
}

void Writer::finish_upload() {
  const std::unique_ptr<BatchUpload> upload = std::move(upload_);
  if (!upload) return;
  upload->sent.get();
  store_.advance(upload->after, upload->batch.removed, upload->batch.added);
  acknowledged_ = upload->after.summary;
  std::filesystem::remove(files_.pending);
  if (!is_rebuilding()) client_.drop_unused_owner_files();
}

}  // namespace espcks::vault
