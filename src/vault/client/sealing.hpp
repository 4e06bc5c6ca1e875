#pragma once

#include "espcks/vault.hpp"
#include "scheme/wire/message.hpp"
#include "vault/client/scheme_file.hpp"

namespace espcks::vault {

inline constexpr std::size_t kMaxBodyBytes = 32U << 20U;
inline constexpr std::size_t kMaxNameBytes = 8192;
inline constexpr std::size_t kMaxKeywords = 1U << 20U;
inline constexpr std::size_t kMaxHeaderBytes = 32U << 20U;

/// Throws if the document, or a keyword of it, is past a limit or not allowed.
void require_storable(const Document& document);

struct Header {
  std::string name;
  std::vector<std::string> keywords;  // sorted

  static auto fields(auto& h) { return std::tie(h.name, h.keywords); }
};

/// Encrypts headers and bodies, each bound to its vault, its id and its part.
class Sealer {
 public:
  explicit Sealer(const SchemeFile& keys);

  void seal(wire::Part part, const scheme::Id& id, ByteView plaintext,
            std::vector<wire::Piece>& pieces);
  /// Throws if `sealed`, the pieces' bytes in order, has been changed.
  Bytes open(wire::Part part, const scheme::Id& id, ByteView sealed);

 private:
  [[nodiscard]] crypto::Tuple context(wire::Part part, const scheme::Id& id) const;

  scheme::VaultId vault_;
  crypto::Aead aead_;
};

}  // namespace espcks::vault
