#include "scheme/tuned/setup.hpp"

#include "scheme/blocks/shve.hpp"

namespace espcks::scheme {

Keys setup_keys(crypto::Random& random) {
  Keys sk;                      // [A1.9]
  sk.K_T = TSetKey(random);     // [A1.4]
  sk.K_X = KeywordKey(random);  // [A1.5]
  sk.K_Y = IdKey(random);
  sk.K_Z = BlindingKey(random);
  sk.K = lfka::key_gen(random);  // [A1.6]
  sk.msk = shve::setup(random);  // [A1.7]
  return sk;
}

OwnerState setup_state(const Parameters& param, KeywordBound B) {
  OwnerState st{.B = B};                               // [A1.1] [A1.9]
  if (param.profile != Profile::repaired) {            // [R1] there is no filter before a batch
    st.BF = BloomFilter(filter_size(param.capacity));  // [A1.2] [E9]
  }
  return st;
}

std::vector<Cell> encrypt_filter(const Keys& sk, const Parameters& param, const OwnerState& st,
                                 Position begin, Position end) {
  const MasterKey key = filter_key(sk, param, filter_of(param, st.batch));  // [R1]
  return shve::enc(crypto::Aes(key.expose()), st.BF, begin, end);           // [A1.8] [A2.25]
}

}  // namespace espcks::scheme
