#include "audit/run/conversations.hpp"

#include "scheme/crypto/hash.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

// GCC and Clang evaluate a call's arguments in opposite orders, so no call may have two draws.
TEST(Conversations, ASeedGivesTheSameMutationsWithEveryCompiler) {
  crypto::SeededRandom random(1, "mutations");
  std::vector<Bytes> frames(4, Bytes(40));
  const std::vector<Bytes> others{Bytes(40, 1), Bytes(40, 2), Bytes(40, 3)};
  for (int round = 0; round < 200; ++round) mutate(frames, others, random);
  EXPECT_EQ(to_hex(crypto::sha256(wire::to_bytes(frames))).substr(0, 16), "3d5d6e1ac66dac9e");
}

}  // namespace
}  // namespace espcks::audit
