#pragma once

#include "scheme/crypto/hash.hpp"
#include "scheme/tuned/setup.hpp"
#include "vault/store/sqlite.hpp"

namespace espcks::store {

/// What the owner must know of a live document to delete it later [R2].
struct LiveDocument {
  std::string name;
  scheme::Id id{};
  crypto::Digest digest{};  // of the keywords and the body, to recognise an unchanged document
  std::vector<std::string> keywords;

  static auto fields(auto& d) { return std::tie(d.name, d.id, d.digest, d.keywords); }
};

/// The owner's state as of the last batch that the server acknowledged.
struct Checkpoint {
  scheme::OwnerState st;
  scheme::Nonce r{};
  std::uint64_t documents = 0;
};

/// The part of a checkpoint that is small enough to read before every search.
struct Summary {
  std::uint32_t batch = 0;
  std::uint64_t triples = 0;
  scheme::Nonce r{};
  std::uint64_t documents = 0;

  static auto fields(auto& s) { return std::tie(s.batch, s.triples, s.r, s.documents); }
};

/// The counters are one value, and SQLite takes none over 10^9 bytes.
inline constexpr std::size_t kMaxCounterBytes = 999'000'000;

/// A checkpoint as it is stored, which is far cheaper to hold than a copy of Cnt.
struct PackedCheckpoint {
  /// `keeps_filter` is for the profiles whose next batch needs BF.
  PackedCheckpoint(const Checkpoint& checkpoint, bool keeps_filter);

  Summary summary;
  Bytes counters;
};

/// Throws if `advance` could not store this.
void require_storable(const PackedCheckpoint& checkpoint, std::size_t limit);

class OwnerStore {
 public:
  static void create(const Path& path, const Checkpoint& first);
  explicit OwnerStore(const Path& path);

  Summary summary();
  Checkpoint checkpoint();
  std::optional<LiveDocument> find(std::string_view name);
  std::vector<std::string> names_starting_with(std::string_view prefix);

  /// Records one batch, all or nothing.
  void advance(const PackedCheckpoint& checkpoint, std::span<const std::string> removed,
               std::span<const LiveDocument> added);

 private:
  Sqlite db_;
  Statement select_document_;
};

}  // namespace espcks::store
