#pragma once

#include <optional>
#include <set>
#include <unordered_map>

#include "scheme/blocks/keys.hpp"
#include "support/workers.hpp"

namespace espcks::scheme {

/// The paper's Cnt and Γ: how many updates each keyword has had.
using Counters = std::unordered_map<Keyword, std::uint64_t>;
/// The paper's Q. As a set, it makes a repeated word count once.
using Query = std::set<Keyword>;
/// [R4] The public bound B on the number of keywords. Without one, C is not padded.
using KeywordBound = std::optional<std::uint32_t>;

struct STerm {
  Keyword w;
  std::uint64_t cnt = 0;
};

/// The keyed routines of least frequent keyword acquisition. FreqFind is in keyless.hpp.
namespace lfka {

FrequencyKey key_gen(crypto::Random& random);

std::vector<Ecnt> freq_setup(const FrequencyKey& K, const Counters& Gamma, const Nonce& r,
                             const Workers& workers = {});

/// [R4] Sorts dummies into C, until it has `length` elements.
void pad(std::vector<Ecnt>& C, std::size_t length, const FrequencyKey& K, const Nonce& r);

std::vector<FToken> token_gen(const Query& Q, const FrequencyKey& K, const Nonce& r);

/// `Q` is not empty. Of equally rare keywords, the first in byte order wins.
STerm compare(const Query& Q, std::span<const Frequency> Delta, const FrequencyKey& K,
              const Nonce& r);

}  // namespace lfka
}  // namespace espcks::scheme
