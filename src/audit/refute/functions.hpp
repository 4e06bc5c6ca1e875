#pragma once

#include "audit/report/report.hpp"
#include "audit/run/peer.hpp"
#include "scheme/crypto/hash.hpp"

namespace espcks::audit {

/// A leakage function under test. Equal leakages get equal digests. Several histories may be asked
/// about before their answers are taken, so that a command works while the next ones are drawn.
class Function {
 public:
  virtual ~Function() = default;
  virtual void ask(const PlainIndex& index) = 0;
  /// For the oldest history that has had none.
  virtual crypto::Digest answer() = 0;
  virtual void finish() {}
};

std::unique_ptr<Function> builtin_function(LeakageFunction function);
/// Speaks the protocol of spec/refute.md.
std::unique_ptr<Function> function_of(const Launcher& command);

/// The line that a command gets, for a history whose ids and words need no escaping.
std::string request_for(const PlainIndex& index);

/// A hash of each part of the corrected function, and of each thing that `paper` or a variant may
/// leak besides. They only say which pairs of histories are worth running.
using Traits = std::array<std::uint32_t, 15>;
Traits traits_of(const PlainIndex& index);

}  // namespace espcks::audit
