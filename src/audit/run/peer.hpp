#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "espcks/error.hpp"

namespace espcks::audit {

/// The command ended. A mistake that the audit has already seen may be the cause.
class PeerEnded : public Error {
 public:
  using Error::Error;
};

/// Someone else's program, as lines of text. An error's text goes on from "the command".
class Peer {
 public:
  virtual ~Peer() = default;
  virtual void send(std::string_view line) = 0;
  virtual std::string receive() = 0;
  /// Multiplies the time that it has for each line, until the next call.
  virtual void allow(std::size_t /*times*/) {}
  /// Closes its input, and requires that it ends without another word.
  virtual void finish() = 0;
};

using Launcher = std::function<std::unique_ptr<Peer>()>;

/// Starts `command` with `sh -c`, and waits up to `patience` for each line.
Launcher shell_launcher(std::string command, std::chrono::seconds patience);

}  // namespace espcks::audit
