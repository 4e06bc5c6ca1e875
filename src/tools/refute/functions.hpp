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

}  // namespace espcks::audit
