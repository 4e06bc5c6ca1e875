#pragma once

#include "scheme/tuned/setup.hpp"

namespace espcks::vault {

inline constexpr std::string_view kSchemeFileName = "scheme.key";
inline constexpr std::uint8_t kNewestKeywordRule = 2;

using DocumentKey = crypto::Secret<struct DocumentKeyRole>;

/// The keys that the owner and the users share, and that the server never has.
struct SchemeFile {
  static constexpr std::string_view kMagic = "espcks scheme key\n";

  scheme::Parameters param;
  std::uint8_t keyword_rule =
      kNewestKeywordRule;  // the version of spec/documents.md that split the text
  scheme::Keys sk;
  DocumentKey document_key;

  static auto fields(auto& f) { return std::tie(f.param, f.keyword_rule, f.sk, f.document_key); }

  /// Takes no generator, so that a vault cannot get a seeded one.
  static SchemeFile generate(scheme::Profile profile, std::uint32_t capacity) {
    crypto::Random& random = crypto::system_random();
    return {.param = {random.draw<scheme::VaultId>(), profile, capacity},
            .sk = scheme::setup_keys(random),
            .document_key = DocumentKey(random)};
  }
};

}  // namespace espcks::vault
