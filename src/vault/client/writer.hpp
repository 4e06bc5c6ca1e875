#pragma once

#include <future>
#include <map>

#include "scheme/party/versions.hpp"
#include "scheme/tuned/update.hpp"
#include "vault/client/client.hpp"
#include "vault/client/sealing.hpp"
#include "vault/store/owner_store.hpp"

namespace espcks::vault {

/// A batch as the owner records it before sending any of it. Together with the last checkpoint it
/// fixes every byte that is sent, so sending it again after a crash reuses no pad.
struct PendingBatch {
  static constexpr std::string_view kMagic = "espcks pending batch\n";

  std::uint32_t number = 0;
  scheme::Nonce r{};
  std::vector<std::string> removed;
  std::vector<store::LiveDocument> added;
  std::vector<wire::Piece> pieces;

  static auto fields(auto& b) { return std::tie(b.number, b.r, b.removed, b.added, b.pieces); }
};

/// Collects the owner's changes into batches, and makes each batch durable.
class Writer {
 public:
  /// A document is `reindexed` if it is replaced by the same body with other keywords.
  enum class Outcome : std::uint8_t { added, replaced, reindexed, unchanged };

  /// Finishes a batch that a crash interrupted, and refuses a vault that is out of step.
  explicit Writer(const Client& client) : Writer(client, client.keys()) {}
  /// Writes to the index of `keys`, which may be one that a rebuild is filling.
  Writer(const Client& client, const SchemeFile& keys);

  Outcome put(Document document);
  /// False if no document has this name.
  bool erase(const std::string& name);
  /// Sends what `put` and `erase` have not yet sent. They send a batch whenever one is full.
  void commit();
  /// `save` runs before each batch is recorded, for what must outlast a crash if that batch does.
  void before_each_batch(std::function<void()> save) { before_each_batch_ = std::move(save); }

  /// As of the last batch that was acknowledged.
  std::vector<std::string> names_starting_with(std::string_view prefix) {
    return store_.names_starting_with(prefix);
  }
  bool contains(const std::string& name) { return find_live(name).has_value(); }
  bool holds(const std::string& name, std::string_view body);
  [[nodiscard]] std::uint32_t batches_begun() const { return checkpoint_.st.batch; }

 private:
  /// For each name that a batch changes, the version that it had before.
  using Replaced = std::map<std::string, party::Version>;

  /// A batch on its way to the server, while the next one is read and encrypted.
  struct BatchUpload {
    PendingBatch batch;
    scheme::Update update;
    scheme::OwnerState filter;  // st without Cnt
    store::PackedCheckpoint after;
    Replaced replaced;
    std::future<void> sent;  // last, so that it is awaited before the rest is destroyed
  };

  [[nodiscard]] bool is_rebuilding() const { return keys_.param != client_.keys().param; }
  [[nodiscard]] bool is_full() const;
  std::optional<store::LiveDocument> find_live(const std::string& name);
  std::optional<store::LiveDocument> begin_change(const std::string& name);
  void require_in_step(party::Link& link, const PendingBatch* pending) const;
  std::vector<scheme::Triple> triples_of(const PendingBatch& batch, Replaced& replaced);
  void finish_interrupted(PendingBatch batch);

  void dispatch();
  std::unique_ptr<BatchUpload> prepare(PendingBatch batch, Replaced replaced);
  void start_upload(std::unique_ptr<BatchUpload> upload);
  void finish_upload();

  const Client& client_;
  const SchemeFile& keys_;
  OwnerFiles files_;
  store::OwnerStore store_;
  /// It includes the batch that is being uploaded, which the store does not.
  store::Checkpoint checkpoint_;
  store::Summary acknowledged_;
  Sealer sealer_;
  std::function<void()> before_each_batch_;

  PendingBatch batch_;
  Replaced replaced_;
  std::size_t triples_ = 0;
  std::size_t bytes_ = 0;
  std::unique_ptr<BatchUpload> upload_;
};

}  // namespace espcks::vault
