#pragma once

#include "leakage/functions.hpp"
#include "scheme/crypto/hash.hpp"
#include "tools/driver/process.hpp"

namespace espcks::audit {

/// A leakage function under test. It answers in JSON, and equal leakages get equal texts. Several
/// histories may be asked about before their answers are taken, so that a command works while the
/// next ones are drawn.
class TestedFunction {
 public:
  virtual ~TestedFunction() = default;
  virtual void ask(const PlainIndex& index) = 0;
  /// The answer for the oldest history that has not had one.
  virtual std::string answer() = 0;
  /// The same, in the short form in which many are kept.
  crypto::Digest digest_of_answer() { return crypto::sha256(bytes_of(answer())); }
  virtual void finish() {}
};

std::unique_ptr<TestedFunction> builtin_function(LeakageFunction function);
/// Speaks the protocol of spec/refute.md.
std::unique_ptr<TestedFunction> function_of(const Launcher& command);

/// The line that a command gets for a history.
std::string request_for(const PlainIndex& index);

/// A history's fingerprint has a hash of each part of the corrected function, and of each thing
/// that `paper` or a variant may leak besides. It only decides which pairs are worth running, and
/// is never evidence.
using Fingerprint = std::array<std::uint32_t, 15>;
Fingerprint fingerprint_of(const PlainIndex& index);
/// Whether the corrected function is equal for the two, and their rows hold different x-terms.
bool may_differ_in_pair_results_alone(const Fingerprint& one, const Fingerprint& other);

}  // namespace espcks::audit
