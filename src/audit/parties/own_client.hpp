#pragma once

#include "audit/parties/client.hpp"
#include "scheme/party/link.hpp"
#include "scheme/tuned/update.hpp"

namespace espcks::audit {

/// The tuned code of scheme/, under `paper` or `repaired`, or else the baseline `odxt`.
class OwnClient final : public Client {
 public:
  OwnClient(Serve server, crypto::Random& random, Workers workers);

  ReportedKeys setup(scheme::Profile profile, std::uint32_t capacity) override;
  void update(std::span<const scheme::Triple> triples) override;
  ReportedIds search(const std::vector<std::string>& words) override;

  /// A search, for a caller that needs no check of the answer's form.
  std::set<scheme::Id> matching_ids(const scheme::Query& query);
  /// Selects the index again, after the server's end of the connection was replaced.
  void say_hello() { link_.hello(param_); }

  [[nodiscard]] const scheme::Keys& keys() const { return sk_; }
  [[nodiscard]] const scheme::Parameters& param() const { return param_; }

 private:
  [[nodiscard]] bool is_baseline() const { return param_.profile == scheme::Profile::odxt; }

  party::Link link_;
  crypto::Random& random_;
  Workers workers_;
  scheme::Parameters param_;
  scheme::Keys sk_;
  scheme::OwnerState st_;
};

}  // namespace espcks::audit
