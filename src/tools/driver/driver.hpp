#pragma once

#include <set>

#include "leakage/trace/recorder.hpp"
#include "scheme/blocks/triple.hpp"
#include "support/workers.hpp"
#include "tools/driver/process.hpp"

/// Somebody else's client, server or leakage function.
///
/// A driver is the small program that they write around it. process.hpp runs that program and
/// exchanges lines with it, and this file speaks the protocol of spec/drivers.md on those lines.
/// Nothing here judges a message: gate/ does. Each call may throw `CommandFailed`.
namespace espcks::audit {

struct NamedKey {
  std::string_view name;
  Bytes value;
};
/// In the order of `scheme::Keys::fields`.
using ReportedKeys = std::vector<NamedKey>;

/// An answer just as a client gives it. A wrong client may repeat an id, or cut it short.
using ReportedIds = std::multiset<Bytes>;

class DriverClient {
 public:
  /// A variant of the scheme may have other keys than ours, so it need not report them.
  DriverClient(const Launcher& launch, Serve server, bool reports_keys)
      : process_(launch()), server_(std::move(server)), reports_keys_(reports_keys) {}

  ReportedKeys setup(scheme::Profile profile, std::uint32_t capacity);
  void update(std::span<const scheme::Triple> triples);
  ReportedIds search(const std::vector<std::string>& words);
  void finish() { process_->finish(); }

 private:
  std::unique_ptr<DriverProcess> process_;
  Serve server_;
  bool reports_keys_;
};

class DriverServer final : public party::Channel {
 public:
  explicit DriverServer(const Launcher& launch) : process_(launch()) {}

  Bytes exchange(ByteView request) override;
  void finish() { process_->finish(); }

 private:
  std::unique_ptr<DriverProcess> process_;
};

/// The other side of `DriverServer`: our own server, which answers each line of `input` until that
/// ends. Throws on a line that is not a request.
void serve_as_driver(std::istream& input, const std::function<void(std::string_view)>& print,
                     const Workers& workers);

/// A leakage command's next answer, as a text that is equal for equal JSON values.
std::string next_leakage(DriverProcess& function);

}  // namespace espcks::audit
