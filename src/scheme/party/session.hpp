#pragma once

#include "scheme/party/channel.hpp"
#include "scheme/party/upload.hpp"

namespace espcks::party {

/// The server's end of one connection. It holds no key.
class Session final : public Channel {
 public:
  Session(store::Store& store, Role peer, Workers workers = {});

  /// Answers any bytes. A refusal ends the batch or search under way and stores nothing.
  Bytes exchange(ByteView request) override;

 private:
  wire::Message handle(const wire::Hello& hello);
  wire::Message handle(const wire::Setup& setup);
  wire::Message handle(const wire::Begin& begin);
  wire::Message handle(const wire::Commit& commit);
  wire::Message handle(const wire::Switch& request);
  wire::Message handle(const scheme::Tokens& tokens);
  wire::Message handle(const scheme::Rows& rows);
  wire::Message handle(const scheme::Probes& probes);
  wire::Message handle(const wire::Fetch& fetch);
  /// The frames of a batch, and the messages that only a server sends.
  template <class Other>
  wire::Message handle(const Other& message);

  Bytes refuse(wire::Reason reason, std::string text);
  void require_owner() const;
  void require_no_upload() const;
  void require_not_dropped();
  store::Database& database();
  wire::State begin_read();
  wire::State current_state();

  store::Store& store_;
  Role peer_;
  Workers workers_;

  std::unique_ptr<store::Database> database_;
  scheme::VaultId vault_{};
  bool was_in_service_ = false;
  std::optional<Upload> upload_;
  std::vector<scheme::Stored> rows_;  // from round 2 to round 3
};

}  // namespace espcks::party
