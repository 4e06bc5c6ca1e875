#include "vault/client/reader.hpp"

#include <cmath>

#include "scheme/party/bookkeeping.hpp"
#include "scheme/wire/codec.hpp"
#include "vault/store/owner_store.hpp"

namespace espcks::vault {
namespace {

using scheme::Id;
using wire::Part;

constexpr std::uint32_t kMaxPiecesInPart = kMaxBodyBytes / wire::kMaxPieceBytes + 1;
static_assert(kMaxHeaderBytes <= kMaxBodyBytes);

constexpr std::size_t kSuspiciousRestarts = 3;

/// Whether this many false positives among this many rows have a chance below 10^-4, at twice the
/// filter's design rate.
bool is_beyond_chance(std::size_t false_positives, std::uint64_t rows) {
  double log_bound = 0;
  for (std::size_t i = 1; i <= false_positives; ++i) {
    log_bound += std::log(2e-6 * static_cast<double>(rows) / static_cast<double>(i));
  }
  return log_bound < std::log(1e-4);
}

[[noreturn]] void throw_other_document() {
  throw Error("the server answered with another document: the index was tampered with");
}

Header open_header(Sealer& sealer, const Id& id, ByteView sealed) {
  return wire::from_bytes<Header>(sealer.open(Part::header, id, sealed));
}

}  // namespace

Reader::Reader(const Client& client, Rollback rollback)
    : client_(client), link_(client.connect()), state_(client.hello(link_)) {
  const Path owner_state = client.owner_files().state;
  if (rollback == Rollback::refuse && std::filesystem::exists(owner_state)) {
    const store::Summary summary = store::OwnerStore(owner_state).summary();
    require_no_rollback(state_, summary.batch, summary.r);
  }
  client.warn_if_handed_over();
}

std::set<Id> Reader::ids_of(const scheme::Query& query) {
  std::set<Id> ids = party::search(link_, client_.keys().sk, state_, query, crypto::system_random(),
                                   client_.workers(), &last_search_);
  if (last_search_.restarts >= kSuspiciousRestarts) {
    client_.warn(concat("the server made this search start again ", last_search_.restarts,
                        " times. Unless the owner is updating that often, it is lying, to learn "
                        "when these words first appeared"));
  }
  return ids;
}

std::vector<wire::Piece> Reader::fetch_pieces(const std::vector<wire::PieceName>& names) {
  auto pieces = link_.call<wire::Pieces>(wire::Fetch{names}).pieces;
  if (pieces.empty() || pieces.size() > names.size()) {
    throw Error("the server sent the wrong number of document pieces");
  }
  return pieces;  // Whether they are the right ones shows when they are opened.
}

std::vector<Bytes> Reader::fetch_some(Part part, std::span<const Id> ids) {
  std::vector<wire::PieceName> names;
  for (const Id& id : ids.first(std::min(ids.size(), wire::kPiecesPerFrame))) {
    names.push_back({part, id, 0});
  }
  std::vector<Bytes> all;
  for (wire::Piece& piece : fetch_pieces(names)) {
    wire::PieceName name = names[all.size()];
    Bytes& sealed = all.emplace_back(std::move(piece.bytes));
    while (!piece.is_last) {
      if (++name.index == kMaxPiecesInPart) throw Error("the server sent too long a document");
      piece = std::move(fetch_pieces({name}).front());
      sealed.insert(sealed.end(), piece.bytes.begin(), piece.bytes.end());
    }
  }
  return all;
}

std::vector<std::string> Reader::search(const std::vector<std::string>& keywords) {
  std::ranges::for_each(keywords, party::require_valid_keyword);
  const scheme::Query query(keywords.begin(), keywords.end());
  return names_of(ids_of(query), query);
}

std::vector<std::string> Reader::names_in_headers(const std::vector<Id>& ids,
                                                  const scheme::Query& query) {
  std::vector<std::string> names(ids.size());
  for (std::size_t done = 0; done < ids.size();) {
    const std::vector<Bytes> sealed = fetch_some(Part::header, std::span(ids).subspan(done));
    client_.workers().for_chunks(sealed.size(), [&](std::size_t begin, std::size_t end) {
      Sealer sealer(client_.keys());
      for (std::size_t i = begin; i < end; ++i) {
        Header header = open_header(sealer, ids[done + i], sealed[i]);
        // A Bloom false positive lacks one of the keywords, and stays without a name.
        if (std::ranges::includes(header.keywords, query)) names[done + i] = std::move(header.name);
      }
    });
    done += sealed.size();
  }
  return names;
}

std::vector<std::string> Reader::names_of(const std::set<Id>& answer, const scheme::Query& query) {
  std::vector<std::string> names = names_in_headers({answer.begin(), answer.end()}, query);
  const std::size_t dropped = std::erase(names, "");
  if (is_beyond_chance(dropped, last_search_.rows)) {
    client_.warn(concat("the server returned ", counted(dropped, "document"),
                        " without all the words, which is more than the filter's errors explain. "
                        "They are left out, but a lying server learns from their fetches"));
  }
  std::ranges::sort(names);
  return names;
}

// All headers are fetched together, in the order of their random ids. So this does not show the
// server which of them are live.
std::vector<std::string> Reader::removed_names() {
  const Versions versions = all_versions();
  std::set<Id> all = versions.live;
  all.insert(versions.earlier.begin(), versions.earlier.end());
  const std::vector<Id> ids(all.begin(), all.end());
  const std::vector<std::string> names = names_in_headers(ids, {});
  std::set<std::string> removed(names.begin(), names.end());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (versions.live.contains(ids[i])) removed.erase(names[i]);
  }
  return {removed.begin(), removed.end()};
}

Reader::Versions Reader::versions_with(const std::string& keyword) {
  std::set<Id> live = ids_of({keyword});
  return {std::move(live), std::move(last_search_.deleted)};
}

Reader::Versions Reader::versions_of(const std::string& name) {
  if (name.empty() || name.size() > kMaxNameBytes) return {};
  Versions versions = versions_with(party::name_keyword(name));
  if (versions.live.size() > 1) throw_other_document();
  return versions;
}

Reader::Versions Reader::all_versions() { return versions_with(party::every_document_keyword()); }

std::optional<std::string> Reader::get(const std::string& name) {
  const std::set<Id> live = versions_of(name).live;
  return live.empty() ? std::nullopt : std::optional(body_of(*live.begin(), name));
}

std::string Reader::body_of(const Id& id, const std::string& name) {
  Document found = document(id);
  if (found.name != name) throw_other_document();
  return std::move(found.body);
}

Document Reader::document(const Id& id) {
  Sealer sealer(client_.keys());
  Header header = open_header(sealer, id, fetch_some(Part::header, {&id, 1}).front());
  const Bytes body = sealer.open(Part::body, id, fetch_some(Part::body, {&id, 1}).front());
  return {std::move(header.name), std::move(header.keywords), std::string(text_of(body))};
}

}  // namespace espcks::vault
