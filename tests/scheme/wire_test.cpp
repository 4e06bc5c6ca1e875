#include <numeric>

#include "scheme/blocks/keys.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "scheme/wire/codec.hpp"
#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"

namespace espcks::wire {
namespace {

using audit::sample_messages;

std::string failure(const Bytes& frame) {
  return testing::error_of([&] { decode(frame); });
}

TEST(Wire, EveryTypeRoundTripsUnderTheManualsNumberAndName) {
  const std::string manual = read_file(testing::source_path("spec/wire.md"), 1U << 20U);
  const auto samples = audit::sample_messages();
  ASSERT_EQ(samples.size(), std::variant_size_v<Message>);
  for (std::size_t type = 0; type < samples.size(); ++type) {
    const Bytes frame = encode(samples[type]);
    EXPECT_EQ(frame[1], type);
    EXPECT_HAS(manual, concat("\n| ", type, " | `", name_of(samples[type]), "` |"));
    EXPECT_HAS(manual, concat("\n| ", type, " | `", type_name(frame), "` |"));
    EXPECT_EQ(encode(decode(frame)), frame);
  }
  EXPECT_EQ(to_hex(encode(scheme::Positions{{{1, {2, 3}}}})),
            "010e0000000100000001000000020000000200000003");
}

TEST(Wire, TwoBytesTellAFramesType) {
  EXPECT_TRUE(is<scheme::Positions>(from_hex("010e")));
  EXPECT_FALSE(is<scheme::Matches>(from_hex("010e")));
  EXPECT_FALSE(is<scheme::Positions>(from_hex("01")));
}

TEST(Wire, RejectsEveryTruncationAndATrailingByte) {
  for (const Message& message : audit::sample_messages()) {
    Bytes frame = encode(message);
    for (std::size_t size = 0; size < frame.size(); ++size) {
      EXPECT_NE(failure(slice(frame, 0, size)), "no error") << type_name(frame) << " at " << size;
    }
    frame.push_back(0);
    EXPECT_HAS(failure(frame), "bytes follow");
  }
}

TEST(Wire, KeysAreStoredAsTheirBytesInOrder) {
  Bytes stored(192);
  std::iota(stored.begin(), stored.end(), 0);
  const auto keys = from_bytes<scheme::Keys>(stored);
  EXPECT_EQ(keys.msk.expose()[0], 0);
  EXPECT_EQ(keys.K_Z.expose()[31], 191);
  EXPECT_EQ(to_bytes(keys), stored);
}

TEST(Wire, PiecesAreOrderedByPartThenIdThenIndex) {
  EXPECT_LT((PieceName{Part::header, {2}, 1}), (PieceName{Part::body, {1}, 0}));
  EXPECT_LT((PieceName{Part::body, {1}, 1}), (PieceName{Part::body, {2}, 0}));
}

TEST(Wire, ChecksACountBeforeAllocating) {
  EXPECT_HAS(failure(from_hex("0108ffffffff")), "longer than its data");
  EXPECT_HAS(failure(from_hex("010800000002" + std::string(62, '0'))), "longer than its data");
  EXPECT_HAS(failure(from_hex("010300ffffffff")), "longer than its data");
}

TEST(Wire, RejectsValuesOutOfRange) {
  EXPECT_HAS(failure(encode(Entries{{scheme::Entry{}}})), "not canonical");
  EXPECT_HAS(failure(encode(scheme::Rows{{{{}, {scheme::Point{{1}}}}}})), "not canonical");
  EXPECT_HAS(failure(from_hex("01030400000000")), "does not allow");
  Bytes state = encode(State{});
  state.at(2 + 21) = 2;  // in_service
  EXPECT_HAS(failure(state), "does not allow");
}

TEST(Wire, NamesAnUnknownVersionOrType) {
  EXPECT_HAS(failure({2, 2}), "wire version 2");
  EXPECT_HAS(failure({1, 20}), "unknown message type 20");
  EXPECT_EQ(type_name(Bytes{1, 20}), "unknown");
  EXPECT_EQ(type_name(Bytes{1}), "unknown");
}

TEST(Wire, FramesStopAtTheLimit) {
  Bytes largest = encode(Bits{Bytes(kMaxFrameBytes - 6)});
  EXPECT_EQ(failure(largest), "no error");
  largest.push_back(0);
  EXPECT_HAS(failure(largest), "past the limit");
  EXPECT_HAS(testing::error_of([] { encode(Bits{Bytes(kMaxFrameBytes)}); }), "limit");
}

}  // namespace
}  // namespace espcks::wire
