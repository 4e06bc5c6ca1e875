#include "vault/client/sealing.hpp"

#include "scheme/party/bookkeeping.hpp"
#include "support/text.hpp"

namespace espcks::vault {
namespace {

void require_at_most(std::size_t size, std::size_t limit, std::string_view what) {
  if (size > limit) throw Error(concat(what, " is past the limit: ", size, " against ", limit));
}

const char* name_of(wire::Part part) { return part == wire::Part::header ? "header" : "body"; }

}  // namespace

void require_storable(const Document& document) {
  if (document.name.empty()) throw Error("a document has an empty name");
  require_at_most(document.name.size(), kMaxNameBytes, "the name's length in bytes");
  require_at_most(document.body.size(), kMaxBodyBytes, "the document's size in bytes");
  require_at_most(document.keywords.size(), kMaxKeywords, "the number of different keywords");
  std::size_t header_bytes = 8 + document.name.size();
  for (const std::string& keyword : document.keywords) {
    party::require_valid_keyword(keyword);
    header_bytes += 4 + keyword.size();
  }
  require_at_most(header_bytes, kMaxHeaderBytes, "the size of the keyword list in bytes");
}

Sealer::Sealer(const SchemeFile& keys)
    : vault_(keys.param.vault), aead_(keys.document_key.expose()) {}

crypto::Tuple Sealer::context(wire::Part part, const scheme::Id& id) const {
  return crypto::Tuple(name_of(part), vault_, id);
}

void Sealer::seal(wire::Part part, const scheme::Id& id, ByteView plaintext,
                  std::vector<wire::Piece>& pieces) {
  const auto nonce = crypto::system_random().draw<crypto::Aead::Nonce>();
  const Bytes sealed = aead_.seal(nonce, context(part, id).bytes(), plaintext);
  wire::for_each_frame(sealed.size(), wire::kMaxPieceBytes, [&](auto begin, auto end) {
    pieces.push_back({.name = {part, id, static_cast<std::uint32_t>(begin / wire::kMaxPieceBytes)},
                      .is_last = end == sealed.size(),
                      .bytes = wire::slice(sealed, begin, end)});
  });
}

Bytes Sealer::open(wire::Part part, const scheme::Id& id, ByteView sealed) {
  auto plaintext = aead_.open(context(part, id).bytes(), sealed);
  if (!plaintext) {
    throw Error(concat("a document's ", name_of(part),
                       " fails authentication: it was tampered with on the server"));
  }
  return std::move(*plaintext);
}

}  // namespace espcks::vault
