#include "vault/net/remote.hpp"

#include "support/text.hpp"
#include "vault/net/tls.hpp"

namespace espcks::net {
namespace {

constexpr std::chrono::seconds kConnectTime(15);
// Longer than the server waits for another update's lock.
constexpr std::chrono::seconds kReplyTime(90);

class Remote final : public party::Channel {
 public:
  Remote(const std::string& address, party::Role role, const TransportKey& key)
      : address_(address), socket_(connect_to(address, Clock::now() + kConnectTime)) {
    try {
      stream_ = std::make_unique<TlsStream>(
          socket_, role, [key](party::Role /*role*/) { return key; }, Clock::now() + kConnectTime);
    } catch (const HandshakeFailed&) {
      throw Error(
          concat("the server at ", address_, " refused the TLS handshake: this key is from ",
                 "another vault, or a rebuild has revoked it; ask the owner for a new grant"));
    } catch (const Error& error) {
      throw Error(concat("no TLS handshake with the server at ", address_, ": ", error.what()));
    }
  }

  Bytes exchange(ByteView request) override {
    try {
      stream_->send(request, Clock::now() + kReplyTime);
      return stream_->receive(Clock::now() + kReplyTime);
    } catch (const Error& error) {
      throw Error(concat("lost the connection to the server at ", address_, ": ", error.what(),
                         "; run the command again"));
    }
  }

 private:
  std::string address_;
  Descriptor socket_;
  std::unique_ptr<TlsStream> stream_;
};

}  // namespace

std::unique_ptr<party::Channel> connect(const std::string& address, party::Role role,
                                        const TransportKey& key) {
  return std::make_unique<Remote>(address, role, key);
}

}  // namespace espcks::net
