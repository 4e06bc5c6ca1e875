#pragma once

#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "vault/net/tls.hpp"

namespace espcks::net {

struct Limits {
  std::size_t handshakes = 64;
  std::size_t users = 64;
  std::size_t owners = 64;
  std::chrono::milliseconds handshake_time{5000};
  std::chrono::milliseconds idle_time{60'000};
  /// When all of a role's places are taken, a peer that has been silent this long loses its own.
  std::chrono::milliseconds stall_time{2000};
};

/// Accepts TLS connections, and gives each a thread and a session.
class Server {
 public:
  using Sessions = std::function<std::unique_ptr<party::Channel>(party::Role)>;

  Server(const std::string& address, KeyLookup key_of, Sessions sessions, Limits limits = {});
  /// Lets each request that is being handled finish, and drops every connection.
  ~Server();

  [[nodiscard]] std::string address() const { return local_address(listener_); }

  /// Serves until `stop` becomes readable.
  void run(const Descriptor& stop);

 private:
  struct Connection {
    enum class Stage : std::uint8_t { handshake, owner, user, leaving, done };

    Descriptor socket;
    Stage stage = Stage::handshake;
    std::optional<Clock::time_point> silent_since = Clock::now();
    std::thread thread;
  };
  using Stage = Connection::Stage;

  void admit(Descriptor socket);
  bool make_room(Stage stage, std::size_t places, std::chrono::milliseconds patience);
  void converse(Connection& connection);
  bool seat(Connection& connection, party::Role role);
  void set_silent(Connection& connection, bool is_silent);
  /// Returns how many connections remain.
  std::size_t reap();

  Descriptor listener_;
  KeyLookup key_of_;
  Sessions sessions_;
  Limits limits_;
  std::mutex mutex_;  // guards the list, and each connection's stage and silent_since
  std::list<Connection> connections_;
};

}  // namespace espcks::net
