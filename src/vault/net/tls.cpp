#include "vault/net/tls.hpp"

#include <botan/credentials_manager.h>
#include <botan/system_rng.h>
#include <botan/tls_callbacks.h>
#include <botan/tls_client.h>
#include <botan/tls_policy.h>
#include <botan/tls_server.h>
#include <botan/tls_session_manager.h>
#include <botan/version.h>

#if BOTAN_VERSION_MAJOR >= 3
#include <botan/tls_session_manager_noop.h>
#endif

#include "support/text.hpp"

namespace espcks::net {
namespace {

namespace tls = Botan::TLS;
using party::Role;
using Names = std::vector<std::string>;

// Botan would buffer a handshake message of up to 16 MiB, so what it is fed is rationed.
constexpr std::size_t kHandshakeBudget = 16384;
constexpr std::size_t kLengthBytes = 4;

/// One cipher suite. TLS 1.2 is the newest version that Botan 2 has.
class Policy final : public tls::Policy {
 public:
  Names allowed_key_exchange_methods() const override { return {"ECDHE_PSK"}; }
  Names allowed_ciphers() const override { return {"ChaCha20Poly1305"}; }
  Names allowed_macs() const override { return {"AEAD"}; }
  Names allowed_signature_methods() const override { return {"IMPLICIT", "ECDSA"}; }
  std::vector<tls::Group_Params> key_exchange_groups() const override {
    return {tls::Group_Params::X25519};
  }
  bool acceptable_protocol_version(tls::Protocol_Version version) const override {
    return version == tls::Protocol_Version::TLS_V12;
  }
#if BOTAN_VERSION_MAJOR >= 3
  bool allow_tls13() const override { return false; }
#endif
};

class Credentials final : public Botan::Credentials_Manager {
 public:
  Credentials(std::optional<Role> role, KeyLookup key_of)
      : role_(role), key_of_(std::move(key_of)) {}

  std::string psk_identity(const std::string& /*type*/, const std::string& /*context*/,
                           const std::string& /*hint*/) override {
    return std::string(party::name_of(role()));
  }

  Botan::SymmetricKey psk(const std::string& type, const std::string& /*context*/,
                          const std::string& identity) override {
    // Botan also asks here for a key to encrypt session tickets. There are none, because a
    // resumed session would outlive a revoked key.
    if (type != "tls-client" && identity.empty()) return Botan::SymmetricKey();
    if (!role_) role_ = identity == party::name_of(Role::owner) ? Role::owner : Role::user;
    const TransportKey key = key_of_(role());
    return Botan::SymmetricKey(key.expose().data(), key.expose().size());
  }

  [[nodiscard]] Role role() const { return role_.value_or(Role::user); }

 private:
  std::optional<Role> role_;
  KeyLookup key_of_;
};

class Buffers final : public tls::Callbacks {
 public:
#if BOTAN_VERSION_MAJOR >= 3
  void tls_emit_data(ByteView data) override { append(outgoing, data); }
  void tls_record_received(std::uint64_t /*number*/, ByteView data) override {
    append(incoming, data);
  }
#else
  void tls_emit_data(const std::uint8_t* data, std::size_t size) override {
    append(outgoing, {data, size});
  }
  void tls_record_received(std::uint64_t /*number*/, const std::uint8_t* data,
                           std::size_t size) override {
    append(incoming, {data, size});
  }
  bool tls_session_established(const tls::Session& /*session*/) override { return false; }
#endif
  void tls_alert(tls::Alert alert) override { was_rejected = was_rejected || alert.is_fatal(); }

  Bytes outgoing;
  Bytes incoming;
  bool was_rejected = false;

 private:
  static void append(Bytes& buffer, ByteView data) {
    buffer.insert(buffer.end(), data.begin(), data.end());
  }
};

/// Botan 3 takes shared pointers where Botan 2 takes references.
template <class Part>
decltype(auto) lend(const std::shared_ptr<Part>& part) {
#if BOTAN_VERSION_MAJOR >= 3
  return part;
#else
  return *part;
#endif
}

}  // namespace

class TlsStream::Engine {
 public:
  Engine(std::optional<Role> role, KeyLookup key_of)
      : credentials(std::make_shared<Credentials>(role, std::move(key_of))) {
    if (role) {
      channel = std::make_unique<tls::Client>(lend(buffers), lend(sessions), lend(credentials),
                                              lend(policy), lend(random), tls::Server_Information(),
                                              tls::Protocol_Version::TLS_V12);
    } else {
      channel = std::make_unique<tls::Server>(lend(buffers), lend(sessions), lend(credentials),
                                              lend(policy), lend(random));
    }
  }

  std::shared_ptr<Buffers> buffers = std::make_shared<Buffers>();
  std::shared_ptr<tls::Session_Manager> sessions = std::make_shared<tls::Session_Manager_Noop>();
  std::shared_ptr<Credentials> credentials;
  std::shared_ptr<const Policy> policy = std::make_shared<Policy>();
  std::shared_ptr<Botan::System_RNG> random = std::make_shared<Botan::System_RNG>();
  std::unique_ptr<tls::Channel> channel;
};

TlsStream::TlsStream(const Descriptor& socket, std::optional<Role> role, KeyLookup key_of,
                     Clock::time_point deadline, std::size_t frame_limit)
    : socket_(socket),
      frame_limit_(frame_limit),
      engine_(std::make_unique<Engine>(role, std::move(key_of))) {
  read_until([this] { return engine_->channel->is_active(); }, kHandshakeBudget, deadline);
  client_role_ = engine_->credentials->role();
}

TlsStream::~TlsStream() = default;

void TlsStream::flush(Clock::time_point deadline) {
  send_all(socket_, engine_->buffers->outgoing, deadline);
  engine_->buffers->outgoing.clear();
}

void TlsStream::read_until(const std::function<bool()>& is_done, std::size_t budget,
                           Clock::time_point deadline) {
  std::array<std::uint8_t, kHandshakeBudget> buffer{};
  for (flush(deadline); !is_done(); flush(deadline)) {
    if (engine_->buffers->was_rejected) throw HandshakeFailed("the peer sent a TLS alert");
    if (engine_->channel->is_closed()) throw Error("the connection was closed");
    const std::size_t size = receive_some(socket_, buffer, deadline);
    if (size > budget) throw Error("the peer sent too much without finishing a message");
    budget -= size;
    try {
      engine_->channel->received_data(buffer.data(), size);
    } catch (const Botan::Exception& error) {
      flush(deadline);  // the alert that tells the peer
      throw Error(concat("TLS failed: ", error.what()));
    }
  }
}

void TlsStream::queue(ByteView bytes) {
  if (!engine_->channel->is_active()) throw Error("the connection was closed");
  engine_->channel->send(bytes.data(), bytes.size());
}

void TlsStream::send(ByteView frame, Clock::time_point deadline) {
  queue(big_endian(static_cast<std::uint32_t>(frame.size())));
  queue(frame);
  flush(deadline);
}

Bytes TlsStream::receive(Clock::time_point deadline) {
  Bytes& incoming = engine_->buffers->incoming;
  std::size_t length = 0;
  const auto has_frame = [&] {
    if (incoming.size() < kLengthBytes) return false;
    length = from_big_endian<std::uint32_t>(incoming);
    if (length > frame_limit_) throw Error("a frame is past the size limit");
    return incoming.size() >= kLengthBytes + length;
  };
  read_until(has_frame, 2 * frame_limit_, deadline);
  Bytes frame = wire::slice(incoming, kLengthBytes, kLengthBytes + length);
  incoming = wire::slice(incoming, kLengthBytes + length, incoming.size());
  return frame;
}

}  // namespace espcks::net
