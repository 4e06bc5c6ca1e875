#include "scheme/fuzzing/mutations.hpp"

#include <gtest/gtest.h>

#include "scheme/crypto/hash.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

// GCC and Clang evaluate a call's arguments in opposite orders, so no call may have two draws.
TEST(Conversations, ASeedGivesTheSameMutationsWithEveryCompiler) {
  crypto::SeededRandom random(1, "mutations");
  Frames frames(4, Bytes(40));
  Frames others;
  std::ranges::transform(sample_messages(), std::back_inserter(others), wire::encode);
  for (int round = 0; round < 200; ++round) mutate(frames, others, random);
  EXPECT_EQ(to_hex(crypto::sha256(wire::to_bytes(frames))).substr(0, 16), "514069acadddb090");
}

}  // namespace
}  // namespace espcks::audit
