#include "vault/net/socket.hpp"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <charconv>
#include <functional>
#include <memory>
#include <system_error>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::net {
namespace {

constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

std::pair<std::string, std::string> split_address(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  std::string host = address.substr(0, colon);
  const std::string port = colon == std::string::npos ? "" : address.substr(colon + 1);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  std::uint16_t number = 0;
  const auto [end, error] = std::from_chars(port.data(), port.data() + port.size(), number);
  if (host.empty() || host.size() > 255 || error != std::errc() ||
      end != port.data() + port.size()) {
    throw Error(concat("\"", address, "\" is not HOST:PORT, such as 127.0.0.1:7433"));
  }
  return {host, port};
}

/// Tries each address that the name has, until `prepare` returns 0 in place of an errno.
Descriptor open_socket(const std::string& address,
                       const std::function<int(const Descriptor&, const addrinfo&)>& prepare) {
  const auto [host, port] = split_address(address);
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int status = ::getaddrinfo(host.c_str(), port.c_str(), &hints, &first); status != 0) {
    throw Error(::gai_strerror(status));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(first, ::freeaddrinfo);
  int error = 0;
  for (const addrinfo* info = first; info != nullptr; info = info->ai_next) {
    Descriptor socket(::socket(info->ai_family, SOCK_STREAM | kSocketFlags, 0));
    error = socket.get() < 0 ? errno : prepare(socket, *info);
    if (error == 0) return socket;
  }
  throw Error(std::generic_category().message(error));
}

void enable(const Descriptor& socket, int level, int option) {
  const int on = 1;
  ::setsockopt(socket.get(), level, option, &on, sizeof on);
}

bool becomes_ready(const Descriptor& socket, short event, Clock::time_point deadline) {
  pollfd wanted{socket.get(), event, 0};
  for (auto now = Clock::now(); now < deadline; now = Clock::now()) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - now);
    if (::poll(&wanted, 1, static_cast<int>(left.count())) > 0) return true;
  }
  return false;
}

/// Repeats a system call that may say "not yet".
std::size_t transfer(const Descriptor& socket, short event, Clock::time_point deadline,
                     const auto& call) {
  while (becomes_ready(socket, event, deadline)) {
    const ssize_t size = call();
    if (size > 0) return static_cast<std::size_t>(size);
    if (size == 0) throw Error("the connection was closed");
    if (errno != EAGAIN && errno != EINTR) throw Error(std::generic_category().message(errno));
  }
  throw Error("the connection timed out");
}

}  // namespace

void require_valid_address(const std::string& address) { split_address(address); }

Descriptor listen_on(const std::string& address) {
  require_valid_address(address);
  try {
    return open_socket(address, [](const Descriptor& socket, const addrinfo& info) {
      enable(socket, SOL_SOCKET, SO_REUSEADDR);
      const bool listens = ::bind(socket.get(), info.ai_addr, info.ai_addrlen) == 0 &&
                           ::listen(socket.get(), SOMAXCONN) == 0;
      return listens ? 0 : errno;
    });
  } catch (const Error& error) {
    throw Error(concat("cannot listen on ", address, ": ", error.what()));
  }
}

Descriptor accept_from(const Descriptor& listener) {
  Descriptor socket(::accept4(listener.get(), nullptr, nullptr, kSocketFlags));
  if (socket.get() >= 0) enable(socket, IPPROTO_TCP, TCP_NODELAY);
  return socket;
}

Descriptor connect_to(const std::string& address, Clock::time_point deadline) {
  require_valid_address(address);
  try {
    return open_socket(address, [&](const Descriptor& socket, const addrinfo& info) {
      enable(socket, IPPROTO_TCP, TCP_NODELAY);
      if (::connect(socket.get(), info.ai_addr, info.ai_addrlen) == 0) return 0;
      if (errno != EINPROGRESS) return errno;
      int error = ETIMEDOUT;
      socklen_t size = sizeof error;
      // An address that stays silent must leave time for those after it.
      int addresses = 0;
      for (const addrinfo* next = &info; next != nullptr; next = next->ai_next) ++addresses;
      const auto now = Clock::now();
      if (becomes_ready(socket, POLLOUT, now + (deadline - now) / addresses)) {
        ::getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &error, &size);
      }
      return error;
    });
  } catch (const Error& error) {
    throw Error(concat("cannot connect to the server at ", address, ": ", error.what(),
                       "; is `espcks serve` running there?"));
  }
}

std::string local_address(const Descriptor& socket) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  if (::getsockname(socket.get(), address, &size) != 0 ||
      ::getnameinfo(address, size, host.data(), NI_MAXHOST, port.data(), NI_MAXSERV,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    throw_errno("find the socket's address");
  }
  return storage.ss_family == AF_INET6 ? concat("[", host.data(), "]:", port.data())
                                       : concat(host.data(), ":", port.data());
}

void send_all(const Descriptor& socket, ByteView bytes, Clock::time_point deadline) {
  while (!bytes.empty()) {
    bytes = bytes.subspan(transfer(socket, POLLOUT, deadline, [&] {
      return ::send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    }));
  }
}

std::size_t receive_some(const Descriptor& socket, std::span<std::uint8_t> buffer,
                         Clock::time_point deadline) {
  return transfer(socket, POLLIN, deadline,
                  [&] { return ::recv(socket.get(), buffer.data(), buffer.size(), 0); });
}

}  // namespace espcks::net
