#include "vault/net/socket.hpp"

#include <netdb.h>
#include <sys/socket.h>

#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"

// The linker sends each lookup here. The host "pair" has two addresses: the first at the port that
// is asked for, and the second at `second_port`. The host "unknown" has none.
namespace {
std::string second_port;
}

extern "C" {
int real_getaddrinfo(const char*, const char*, const addrinfo*,
                     addrinfo**) __asm__("__real_getaddrinfo");
int wrapped_getaddrinfo(const char*, const char*, const addrinfo*,
                        addrinfo**) __asm__("__wrap_getaddrinfo");

int wrapped_getaddrinfo(const char* host, const char* port, const addrinfo* hints,
                        addrinfo** first) {
  if (std::string_view(host) == "unknown") return EAI_NONAME;
  if (std::string_view(host) != "pair") return real_getaddrinfo(host, port, hints, first);
  const int status = real_getaddrinfo("127.0.0.1", port, hints, first);
  return status != 0
             ? status
             : real_getaddrinfo("127.0.0.1", second_port.c_str(), hints, &(*first)->ai_next);
}
}

namespace espcks::net {
namespace {

TEST(Sockets, AnUnknownHostIsNamed) {
  EXPECT_HAS(testing::error_of([] { connect_to("unknown:1", Clock::now()); }),
             gai_strerror(EAI_NONAME));
}

TEST(Sockets, ASilentAddressLeavesTimeForTheNext) {
  const auto port_of = [](const Descriptor& socket) { return local_address(socket).substr(10); };
  const auto soon = [] { return Clock::now() + std::chrono::seconds(3); };
  const Descriptor silent = listen_on("127.0.0.1:0");
  ASSERT_EQ(::listen(silent.get(), 0), 0);
  const Descriptor fills_its_queue = connect_to(local_address(silent), soon());
  const Descriptor listening = listen_on("127.0.0.1:0");
  second_port = port_of(listening);
  const Descriptor client = connect_to("pair:" + port_of(silent), soon());
  EXPECT_GE(accept_from(listening).get(), 0);
}

}  // namespace
}  // namespace espcks::net
