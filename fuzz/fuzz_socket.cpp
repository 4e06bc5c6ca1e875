// What reads a socket: the handshake on any bytes, and after it frames from any plaintext in
// records of any size.
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <future>

#include "fuzz/fuzz.hpp"
#include "scheme/wire/message.hpp"
#include "vault/net/tls.hpp"

using namespace espcks;

namespace {

// At the real limit, one input that passes the budget would take seconds.
constexpr std::size_t kFrameLimit = 20'000;
constexpr std::size_t kBudget = 2 * kFrameLimit;
constexpr std::size_t kOneRead = 16'384;
constexpr std::size_t kRecordOverhead = 21;
constexpr std::size_t kMostBytes = 100'000;  // fits a socket's buffer, so that no write waits

net::Clock::time_point soon() { return net::Clock::now() + std::chrono::seconds(10); }

net::TransportKey key_of(party::Role /*role*/) {
  crypto::SeededRandom random(1);
  return net::TransportKey(random);
}

struct Sockets {
  Sockets() {
    std::array<int, 2> ends{};
    fuzz::require(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0,
                  "a pair of sockets can be made");
    sender = Descriptor(ends[0]);
    reader = Descriptor(ends[1]);
  }

  Descriptor sender;
  Descriptor reader;
};

void check_handshake(std::optional<party::Role> role, fuzz::Choices& choices) {
  const std::size_t turns = choices.byte() * 64;
  const ByteView start = choices.bytes(choices.byte());
  const ByteView repeated = choices.bytes(kOneRead);
  Bytes sent(start.begin(), start.end());
  for (std::size_t turn = 0; turn <= turns && sent.size() + repeated.size() < kMostBytes; ++turn)
    sent.insert(sent.end(), repeated.begin(), repeated.end());
  const Sockets sockets;
  net::send_all(sockets.sender, sent, soon());
  ::shutdown(sockets.sender.get(), SHUT_WR);
  fuzz::require(
      !fuzz::accepts([&] { const net::TlsStream stream(sockets.reader, role, key_of, soon()); }),
      "no handshake succeeds without the key");
  int unread = 0;
  ::ioctl(sockets.reader.get(), FIONREAD, &unread);
  fuzz::require(sent.size() - static_cast<std::size_t>(unread) <= 2 * kOneRead,
                "a peer without the key gets no more than its budget");
}

struct Stream {
  Bytes plaintext;
  std::vector<std::size_t> cost{0};  // the bytes on the socket, for each length of the plaintext
};

/// Each part is some bytes, then zeros, in records of one size.
Stream send_parts(net::TlsStream& sender, fuzz::Choices& choices) {
  Stream stream;
  while (choices.any_left()) {
    const std::size_t record = std::array{kOneRead, 1UL, 3UL, 20UL, 1000UL}.at(choices.byte() % 5);
    const std::size_t zeros = choices.byte() * 80;
    const ByteView given = choices.bytes(choices.byte());
    Bytes part(given.begin(), given.end());
    part.resize(part.size() + zeros);
    wire::for_each_frame(part.size(), record, [&](std::size_t begin, std::size_t end) {
      if (stream.cost.back() > kMostBytes) return;
      sender.queue(wire::slice(part, begin, end));
      stream.plaintext.insert(stream.plaintext.end(), part.data() + begin, part.data() + end);
      stream.cost.resize(stream.plaintext.size() + 1,
                         stream.cost.back() + end - begin + kRecordOverhead);
    });
  }
  sender.flush(soon());
  return stream;
}

void check_frames(fuzz::Choices& choices) {
  const Sockets sockets;
  auto connecting = std::async(std::launch::async, [&] {
    return std::make_unique<net::TlsStream>(sockets.sender, party::Role::user, key_of, soon());
  });
  net::TlsStream reader(sockets.reader, std::nullopt, key_of, soon(), kFrameLimit);
  const auto [plaintext, cost] = send_parts(*connecting.get(), choices);
  ::shutdown(sockets.sender.get(), SHUT_WR);

  for (std::size_t at = 0, frames = 0; frames < 64; ++frames) {
    const bool has_length = at + 4 <= plaintext.size();
    const std::size_t length =
        has_length ? from_big_endian<std::uint32_t>(ByteView(plaintext).subspan(at)) : 0;
    const bool is_too_long = length > kFrameLimit;
    const std::size_t end = at + 4 + (is_too_long ? 0 : length);
    // The reader takes whole reads, so it may be up to one ahead, at either end of a frame.
    const std::size_t needed = cost[std::min(end, plaintext.size())] - cost[at];
    const bool may_pass_budget = needed + kOneRead > kBudget;
    Bytes frame;
    try {
      frame = reader.receive(soon());
    } catch (const Error& error) {
      const std::string_view why = error.what();
      const char* cause = is_too_long ? "size limit" : end > plaintext.size() ? "closed" : "none";
      return fuzz::require(why.find(cause) != std::string_view::npos ||
                               (may_pass_budget && why.find("too much") != std::string_view::npos),
                           "a connection ends only for its cause");
    }
    fuzz::require(
        !is_too_long && end <= plaintext.size() && frame == wire::slice(plaintext, at + 4, end),
        "a frame is the bytes that its length gives");
    fuzz::require(needed <= kBudget + kOneRead, "no frame takes more than its budget");
    at = end;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::Choices choices({data, size});
  const std::size_t mode = choices.byte() % 4;
  if (mode < 2) check_frames(choices);
  if (mode == 2) check_handshake(std::nullopt, choices);
  if (mode == 3) check_handshake(party::Role::user, choices);
  return 0;
}
