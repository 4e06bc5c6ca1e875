#include "vault/net/server.hpp"

#include <poll.h>
#include <sys/socket.h>

#include "scheme/wire/message.hpp"

namespace espcks::net {

using namespace std::chrono_literals;

Server::Server(const std::string& address, KeyLookup key_of, Sessions sessions, Limits limits)
    : listener_(listen_on(address)),
      key_of_(std::move(key_of)),
      sessions_(std::move(sessions)),
      limits_(limits) {}

Server::~Server() {
  listener_ = Descriptor();
  const auto last_reply = Clock::now() + 2s;
  while (reap() > 0) {
    const int direction = Clock::now() < last_reply ? SHUT_RD : SHUT_RDWR;
    for (const Connection& connection : connections_)
      ::shutdown(connection.socket.get(), direction);
    std::this_thread::sleep_for(5ms);
  }
}

void Server::run(const Descriptor& stop) {
  std::array events{pollfd{stop.get(), POLLIN, 0}, pollfd{listener_.get(), POLLIN, 0}};
  while (events[0].revents == 0) {
    const bool has_event = ::poll(events.data(), events.size(), 250) > 0;
    reap();
    if (has_event && events[1].revents != 0) admit(accept_from(listener_));
  }
}

void Server::admit(Descriptor socket) {
  if (socket.get() < 0) {
    std::this_thread::sleep_for(10ms);  // out of descriptors, perhaps; do not spin
    return;
  }
  const std::scoped_lock lock(mutex_);
  // The oldest handshake always yields, or peers without a key could hold every place.
  make_room(Stage::handshake, limits_.handshakes, 0ms);
  Connection& connection = connections_.emplace_back(Connection{.socket = std::move(socket)});
  try {
    connection.thread = std::thread([this, &connection] { converse(connection); });
  } catch (const std::system_error&) {
    connections_.pop_back();
  }
}

bool Server::make_room(Stage stage, std::size_t places, std::chrono::milliseconds patience) {
  Connection* most_silent = nullptr;
  auto earliest = Clock::now() - patience;
  std::size_t taken = 0;
  for (Connection& connection : connections_) {
    if (connection.stage != stage) continue;
    ++taken;
    if (connection.silent_since && *connection.silent_since <= earliest) {
      earliest = *connection.silent_since;
      most_silent = &connection;
    }
  }
  if (taken < places) return true;
  if (most_silent == nullptr) return false;
  most_silent->stage = Stage::leaving;
  ::shutdown(most_silent->socket.get(), SHUT_RDWR);
  return true;
}

bool Server::seat(Connection& connection, party::Role role) {
  const bool is_owner = role == party::Role::owner;
  const Stage stage = is_owner ? Stage::owner : Stage::user;
  const std::scoped_lock lock(mutex_);
  if (!make_room(stage, is_owner ? limits_.owners : limits_.users, limits_.stall_time))
    return false;
  connection.stage = stage;
  connection.silent_since = Clock::now();
  return true;
}

void Server::set_silent(Connection& connection, bool is_silent) {
  const std::scoped_lock lock(mutex_);
  connection.silent_since = is_silent ? std::optional(Clock::now()) : std::nullopt;
}

void Server::converse(Connection& connection) {
  try {
    const auto handshake_ends = Clock::now() + limits_.handshake_time;
    TlsStream stream(connection.socket, std::nullopt, key_of_, handshake_ends);
    if (!seat(connection, stream.client_role())) {
      stream.receive(handshake_ends);
      stream.send(wire::encode(wire::Refusal{.text = "too many connections; try again"}),
                  handshake_ends);
    } else {
      const auto session = sessions_(stream.client_role());
      while (true) {
        const Bytes request = stream.receive(Clock::now() + limits_.idle_time);
        set_silent(connection, false);
        const Bytes reply = session->exchange(request);
        set_silent(connection, true);
        stream.send(reply, Clock::now() + limits_.idle_time);
      }
    }
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
    // Every connection ends here, and however it ends, it is no concern of the others.
  }
  ::shutdown(connection.socket.get(), SHUT_RDWR);
  const std::scoped_lock lock(mutex_);
  connection.stage = Stage::done;
}

std::size_t Server::reap() {
  const std::scoped_lock lock(mutex_);
  connections_.remove_if([](Connection& connection) {
    if (connection.stage == Stage::done) connection.thread.join();
    return connection.stage == Stage::done;
  });
  return connections_.size();
}

}  // namespace espcks::net
