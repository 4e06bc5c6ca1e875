#pragma once

#include <map>

#include "audit/seen/recorder.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {

/// A server can die between storing a batch and recording its Ok. This passes a trace on, and
/// supplies that Ok once a later State shows that the batch was stored.
class LostCommits {
 public:
  explicit LostCommits(Sink next) : next_(std::move(next)) {}

  void add(const Frame& frame);

 private:
  struct Batch {
    wire::Begin begin;
    bool awaits_ok = false;
    bool was_supplied = false;
  };

  Sink next_;
  std::uint32_t stored_ = 0;                // the last batch that has had an Ok
  std::map<std::uint64_t, Batch> batches_;  // by connection
};

}  // namespace espcks::audit
