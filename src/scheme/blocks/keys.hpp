#pragma once

#include "scheme/blocks/messages.hpp"
#include "scheme/crypto/hash.hpp"

/// The client's keys. No server code includes this.
namespace espcks::scheme {

using MasterKey = crypto::Secret<struct MasterKeyRole>;
using FrequencyKey = crypto::Secret<struct FrequencyKeyRole>;
using TSetKey = crypto::Secret<struct TSetKeyRole>;
using KeywordKey = crypto::Secret<struct KeywordKeyRole>;
using IdKey = crypto::Secret<struct IdKeyRole>;
using BlindingKey = crypto::Secret<struct BlindingKeyRole>;
using Keyword = std::string;

/// The paper's sk.
struct Keys {
  MasterKey msk;
  FrequencyKey K;
  TSetKey K_T;
  KeywordKey K_X;
  IdKey K_Y;
  BlindingKey K_Z;

  static auto fields(auto& sk) { return std::tie(sk.msk, sk.K, sk.K_T, sk.K_X, sk.K_Y, sk.K_Z); }
};

}  // namespace espcks::scheme
