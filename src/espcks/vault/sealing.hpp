#pragma once

#include "espcks/vault.hpp"
#include "espcks/vault/scheme_file.hpp"
#include "espcks/wire/message.hpp"

namespace espcks::vault {

inline constexpr std::size_t kMaxBodyBytes = 32U << 20U;
inline constexpr std::size_t kMaxNameBytes = 8192;
inline constexpr std::size_t kMaxKeywordBytes = 1024;
inline constexpr std::size_t kMaxKeywords = 1U << 20U;
inline constexpr std::size_t kMaxHeaderBytes = 32U << 20U;

/// Throws if the keyword, or the document, is past a limit or not allowed.
void require_valid_keyword(const std::string& keyword);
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
