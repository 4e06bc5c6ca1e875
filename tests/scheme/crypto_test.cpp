#include <gtest/gtest.h>

#include "scheme/crypto/cipher.hpp"
#include "scheme/crypto/group.hpp"
#include "scheme/crypto/hash.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "tests/helpers/helpers.hpp"

namespace espcks::crypto {
namespace {

using testing::error_of;

template <class Value>
Value hex(std::string_view text) {
  return leading<Value>(from_hex(text));
}

using Key = std::array<std::uint8_t, 32>;

TEST(KnownAnswers, Sha256OfFips180) {
  EXPECT_EQ(to_hex(sha256(bytes_of("abc"))),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(KnownAnswers, HmacOfRfc4231) {
  EXPECT_EQ(to_hex(Prf(Bytes(20, 0x0b))(bytes_of("Hi There"))),
            "b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7");
  EXPECT_EQ(to_hex(Prf(bytes_of("Jefe"))(bytes_of("what do ya want for nothing?"))),
            "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
}

TEST(KnownAnswers, Aes256OfFips197) {
  const Aes aes(hex<Key>("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"));
  std::vector blocks(9, hex<Block>("00112233445566778899aabbccddeeff"));
  aes.encrypt(blocks);
  for (const Block& block : blocks) EXPECT_EQ(to_hex(block), "8ea2b7ca516745bfeafc49904b496089");
  aes.decrypt(blocks);
  EXPECT_EQ(to_hex(blocks.back()), "00112233445566778899aabbccddeeff");
}

TEST(KnownAnswers, XChaCha20Poly1305OfItsInternetDraft) {
  Aead aead(hex<Key>("808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f"));
  const auto nonce = hex<Aead::Nonce>("404142434445464748494a4b4c4d4e4f5051525354555657");
  const Bytes context = from_hex("50515253c0c1c2c3c4c5c6c7");
  const std::string_view plaintext =
      "Ladies and Gentlemen of the class of '99: If I could offer you only one tip for the future, "
      "sunscreen would be it.";
  const Bytes sealed = aead.seal(nonce, context, bytes_of(plaintext));
  EXPECT_EQ(to_hex(ByteView(sealed).subspan(24, 8)), "bd6d179d3e83d43b");
  EXPECT_EQ(to_hex(ByteView(sealed).last(16)), "c0875924c1c7987947deafd8780acf49");
  EXPECT_EQ(text_of(aead.open(context, sealed).value_or(Bytes{})), plaintext);
}

TEST(KnownAnswers, Ristretto255OfRfc9496) {
  const Point g = power_of_g(Scalar{{1}});
  EXPECT_EQ(to_hex(g), "e2f2ae0a6abc4e71a884a961c500515f58e30b6aa582dd8db6a65945e08d2d76");
  EXPECT_EQ(to_hex(power_of_g(Scalar{{2}})),
            "6a493210f7499cd17fecb510ae0cea23a110e8d5b901f8acadd3095c73a3b919");
  EXPECT_EQ(to_hex(power(g, Scalar{{3}})),
            "94741f5d5d52755ece4f23f044ee27d5d1ea1e2bd196b462166b16152a9d0259");
}

TEST(Group, RefusesWhatLibsodiumWouldLetThrough) {
  Point top_bit = power_of_g(Scalar{{1}});
  EXPECT_TRUE(is_canonical(top_bit));
  top_bit.back() |= 0x80U;
  EXPECT_FALSE(is_canonical(top_bit));
  EXPECT_FALSE(is_canonical(Point{}));
  EXPECT_FALSE(is_canonical(Point{{1}}));
  EXPECT_EQ(error_of([] { power(Point{{2}}, Scalar{{1}}); }),
            "a point is not an element of ristretto255");
}

TEST(Group, ScalarsLieBetweenZeroAndTheOrder) {
  auto order = hex<Scalar>("edd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010");
  std::array<std::uint8_t, 64> wide{};
  std::ranges::copy(order, wide.begin());
  EXPECT_EQ(to_scalar(wide), Scalar{{1}});
  EXPECT_FALSE(is_canonical(order));
  EXPECT_FALSE(is_canonical(Scalar{}));
  --order[0];
  EXPECT_TRUE(is_canonical(order));
}

TEST(Aead, RefusesAnyChange) {
  Aead aead(Key{});
  Bytes sealed = aead.seal({}, bytes_of("context"), bytes_of("text"));
  EXPECT_FALSE(aead.open(bytes_of("another"), sealed));
  for (std::size_t i = 0; i < sealed.size(); ++i) {
    EXPECT_FALSE(aead.open(bytes_of("context"), ByteView(sealed).first(i)));
    sealed[i] ^= 1U;
    EXPECT_FALSE(aead.open(bytes_of("context"), sealed));
    sealed[i] ^= 1U;
  }
  EXPECT_TRUE(aead.open(bytes_of("context"), sealed));
}

TEST(Tuple, PutsALengthBeforeEachItem) {
  EXPECT_EQ(to_hex(Tuple("z", "a", 1U).bytes()), "00017a00016100080000000000000001");  // [E7]
  EXPECT_EQ(to_hex(Tuple("z", std::string(300, '\0'), "b").bytes()),
            "00017a012c" + std::string(600, '0') + "000162");
  EXPECT_NE(error_of([] { sha256(Tuple("z", std::string(65536, 'a')).bytes()); }), "no error");
}

TEST(Random, ShuffleReachesEveryOrderEvenly) {
  SeededRandom random(1);
  std::map<std::string, int> seen;
  for (int i = 0; i < 6000; ++i) {
    std::string letters = "abc";
    random.shuffle(letters);
    ++seen[letters];
  }
  ASSERT_EQ(seen.size(), 6U);
  for (const auto& [order, count] : seen) EXPECT_NEAR(count, 1000, 120) << order;
}

TEST(Random, OnlyTheSeededOneRepeats) {
  EXPECT_EQ(SeededRandom(1).draw<Block>(), SeededRandom(1).draw<Block>());
  EXPECT_NE(SeededRandom(1).draw<Block>(), SeededRandom(1, "other").draw<Block>());
  EXPECT_NE(system_random().draw<Block>(), system_random().draw<Block>());
}

}  // namespace
}  // namespace espcks::crypto
