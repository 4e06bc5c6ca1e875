#pragma once

#include "scheme/crypto/random.hpp"
#include "scheme/store/store.hpp"

/// Random requests for a server. It has no key, so random values serve as well as a client's.
namespace espcks::audit {

std::vector<Bytes> random_setup(scheme::Profile profile, crypto::Random& random);

/// An update or a search that suits the index in `database`, with sizes at and just past their
/// limits now and then. `addresses` are those of its entries.
std::vector<Bytes> random_conversation(store::Database& database,
                                       const std::vector<scheme::Address>& addresses,
                                       crypto::Random& random);

/// Changes the bytes of one frame, or which frames there are. `others` may be put among them.
void mutate(std::vector<Bytes>& frames, const std::vector<Bytes>& others, crypto::Random& random);

}  // namespace espcks::audit
