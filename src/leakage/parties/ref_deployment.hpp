#pragma once

#include "leakage/parties/client.hpp"
#include "leakage/trace/recorder.hpp"
#include "scheme/ref/algorithms.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {

/// `Deployment`, with the plain algorithms in place of the tuned ones. After each step, `sink` sees
/// what they sent, in the frames of the wire format.
class RefDeployment final : public Client {
 public:
  /// Runs Setup.
  RefDeployment(scheme::Profile profile, std::size_t capacity, crypto::Random& random, Sink sink,
                scheme::ref::Watch watch = {}, KeywordBound bound = {});

  void update(std::span<const scheme::Triple> triples) override;
  Answer search(const Words& words) override;

  [[nodiscard]] const scheme::ref::Owner& owner() const { return owner_; }

 private:
  void exchange(const wire::Message& request, const wire::Message& reply = wire::Ok{}) const;
  template <class Frame>
  void send_list(const auto& list) const;

  crypto::Random& random_;
  Sink sink_;
  scheme::ref::Watch watch_;
  scheme::ref::Server server_;
  scheme::ref::Owner owner_;
};

}  // namespace espcks::audit
