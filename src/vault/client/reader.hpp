#pragma once

#include "scheme/party/user.hpp"
#include "vault/client/client.hpp"
#include "vault/client/sealing.hpp"

namespace espcks::vault {

/// Searches and fetches documents over one connection, with the keys alone.
class Reader {
 public:
  /// An owner can tell when the server has gone back in time. A user cannot.
  enum class Rollback : std::uint8_t { refuse, accept };

  explicit Reader(const Client& client, Rollback rollback = Rollback::refuse);

  /// The sorted names of exactly the documents that have all the keywords.
  std::vector<std::string> search(const std::vector<std::string>& keywords);
  std::vector<std::string> names() { return names_of(all_versions().live, {}); }
  /// The sorted names that have had a version since the last rebuild, and have none now.
  std::vector<std::string> removed_names();
  std::optional<std::string> get(const std::string& name);

  /// The ids of what is stored. An earlier version stays on the server until a rebuild.
  struct Versions {
    std::set<scheme::Id> live;
    std::vector<scheme::Id> earlier;  // from the oldest
  };
  Versions versions_of(const std::string& name);
  Versions all_versions();

  /// Throws unless that version has this name.
  std::string body_of(const scheme::Id& id, const std::string& name);
  Document document(const scheme::Id& id);

  [[nodiscard]] const wire::State& state() const { return state_; }

 private:
  std::set<scheme::Id> ids_of(const scheme::Query& query);
  Versions versions_with(const std::string& keyword);
  /// One for each of `ids`. That of a version without all the words of `query` is empty.
  std::vector<std::string> names_in_headers(const std::vector<scheme::Id>& ids,
                                            const scheme::Query& query);
  std::vector<std::string> names_of(const std::set<scheme::Id>& answer, const scheme::Query& query);
  /// The sealed `part` of the first few of `ids`: as many as one frame brings.
  std::vector<Bytes> fetch_some(wire::Part part, std::span<const scheme::Id> ids);
  std::vector<wire::Piece> fetch_pieces(const std::vector<wire::PieceName>& names);

  const Client& client_;
  party::Link link_;
  wire::State state_;
  party::SearchDetails last_search_;  // of the last search
};

}  // namespace espcks::vault
