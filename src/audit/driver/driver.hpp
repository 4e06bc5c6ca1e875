#pragma once

#include "audit/driver/peer.hpp"
#include "audit/parties/client.hpp"
#include "scheme/party/channel.hpp"
#include "support/workers.hpp"

/// Somebody else's client, server or leakage function, behind the interfaces of our own.
///
/// A driver is the small program that they write around it. peer.hpp runs that program and
/// exchanges lines with it, and this file speaks the protocol of spec/drivers.md on those lines.
/// Nothing here judges a message: gate/ does. Each call may throw `CommandFailed`.
namespace espcks::audit {

class DriverClient final : public Client {
 public:
  /// A variant of the scheme may have other keys than ours, so it need not report them.
  DriverClient(const Launcher& launch, Serve server, bool reports_keys)
      : peer_(launch()), server_(std::move(server)), reports_keys_(reports_keys) {}

  ReportedKeys setup(scheme::Profile profile, std::uint32_t capacity) override;
  void update(std::span<const scheme::Triple> triples) override;
  ReportedIds search(const std::vector<std::string>& words) override;
  void finish() override { peer_->finish(); }

 private:
  std::unique_ptr<Peer> peer_;
  Serve server_;
  bool reports_keys_;
};

class DriverServer final : public party::Channel {
 public:
  explicit DriverServer(const Launcher& launch) : peer_(launch()) {}

  Bytes exchange(ByteView request) override;
  void finish() { peer_->finish(); }

 private:
  std::unique_ptr<Peer> peer_;
};

/// The other side of `DriverServer`: our own server, which answers each line of `input` until that
/// ends. Throws on a line that is not a request.
void serve_as_driver(std::istream& input, const std::function<void(std::string_view)>& print,
                     const Workers& workers);

/// A leakage command's next answer, as a text that is equal for equal JSON values.
std::string next_leakage(Peer& function);

}  // namespace espcks::audit
