#include <sys/socket.h>

#include <future>

#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "vault/net/tls.hpp"

namespace espcks::net {
namespace {

class Stream : public ::testing::Test {
 protected:
  static constexpr std::size_t kLimit = 20'000;

  Stream() {
    std::array<int, 2> ends{};
    EXPECT_EQ(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()), 0);
    near = Descriptor(ends[0]);
    far = Descriptor(ends[1]);
  }

  static Clock::time_point in_time() { return Clock::now() + std::chrono::seconds(5); }

  void accept() {
    reader = std::make_unique<TlsStream>(near, std::nullopt, any_key, in_time(), kLimit);
  }
  void shake_hands() {
    auto client = std::async(std::launch::async, [&] {
      sender = std::make_unique<TlsStream>(far, party::Role::user, any_key, in_time());
    });
    accept();
    client.get();
  }
  std::string next_frame() {
    std::size_t size = 0;
    const std::string error = testing::error_of([&] { size = reader->receive(in_time()).size(); });
    return error == "no error" ? std::to_string(size) : error;
  }

  const KeyLookup any_key = [](party::Role /*role*/) { return TransportKey(); };
  Descriptor near;
  Descriptor far;
  std::unique_ptr<TlsStream> reader;
  std::unique_ptr<TlsStream> sender;
};

TEST_F(Stream, ALengthPastTheLimitIsRefusedBeforeItsFrameComes) {
  shake_hands();
  sender->send(Bytes(kLimit), in_time());
  EXPECT_EQ(next_frame(), "20000");
  sender->queue(big_endian<std::uint32_t>(kLimit + 1));
  sender->flush(in_time());
  EXPECT_EQ(next_frame(), "a frame is past the size limit");
}

TEST_F(Stream, AFrameInTinyRecordsRunsOutOfItsBudget) {
  shake_hands();
  sender->queue(big_endian<std::uint32_t>(3000));
  for (int i = 0; i < 3000; ++i) sender->queue(Bytes(1));
  sender->flush(in_time());
  EXPECT_HAS(next_frame(), "sent too much");
}

TEST_F(Stream, AHandshakeThatNeverEndsRunsOutOfItsBudget) {
  Bytes record = from_hex("16030320000100f000");  // 8 KiB of a ClientHello of 60 KiB
  record.resize(5 + 0x2000);
  for (int i = 0; i < 3; ++i) send_all(far, record, in_time());
  EXPECT_HAS(testing::error_of([&] { accept(); }), "sent too much");
}

TEST_F(Stream, NothingCrossesAfterABadRecord) {
  shake_hands();
  Bytes record = from_hex("1703030020");
  record.resize(5 + 0x20);
  send_all(far, record, in_time());
  EXPECT_HAS(next_frame(), "TLS failed");
  EXPECT_EQ(next_frame(), "the connection was closed");
  EXPECT_EQ(testing::error_of([&] { reader->send({}, in_time()); }), "the connection was closed");
}

TEST_F(Stream, AFailedSystemCallIsNamed) {
  far = Descriptor();
  EXPECT_EQ(testing::error_of([&] { send_all(near, Bytes(1), in_time()); }), "Broken pipe");
  EXPECT_HAS(testing::error_of([&] { local_address(far); }), "cannot find the socket's address");
}

}  // namespace
}  // namespace espcks::net
