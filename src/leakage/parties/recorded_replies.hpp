#pragma once

#include <map>

#include "leakage/finding.hpp"
#include "leakage/trace/recorder.hpp"
#include "scheme/store/memory_store.hpp"
#include "support/workers.hpp"

namespace espcks::audit {

/// Sends a recorded trace's requests to our own server, and compares the replies.
class RecordedReplyChecker {
 public:
  explicit RecordedReplyChecker(Workers workers) : workers_(std::move(workers)) {}

  void add(const Frame& frame);
  [[nodiscard]] const Findings& violations() const { return violations_; }

 private:
  struct Connection {
    std::unique_ptr<party::Channel> server;
    Bytes request;
  };

  Workers workers_;
  store::MemoryStore store_;
  std::map<std::uint64_t, Connection> connections_;
  Findings violations_;
};

}  // namespace espcks::audit
