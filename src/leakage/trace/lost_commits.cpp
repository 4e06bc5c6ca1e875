#include "leakage/trace/lost_commits.hpp"

namespace espcks::audit {

void LostCommits::add(const Frame& frame) {
  if (frame.is_request) {
    on_request(frame);
  } else if (is_late_reply(frame)) {
    return;
  } else if (wire::is<wire::State>(frame.bytes)) {
    supply_lost_oks(std::get<wire::State>(wire::decode(frame.bytes)));
  }
  next_(frame);
}

void LostCommits::on_request(const Frame& frame) {
  if (wire::is<wire::Begin>(frame.bytes)) {
    batches_[frame.connection] = {std::get<wire::Begin>(wire::decode(frame.bytes))};
  } else if (const auto own = batches_.find(frame.connection); own != batches_.end()) {
    own->second.awaits_ok = wire::is<wire::Commit>(frame.bytes);
  }
}

bool LostCommits::is_late_reply(const Frame& frame) {
  const auto own = batches_.find(frame.connection);
  if (own == batches_.end() || !own->second.awaits_ok) return false;
  const Batch batch = own->second;
  batches_.erase(own);
  if (wire::is<wire::Ok>(frame.bytes)) stored_ = batch.begin.batch;
  return batch.was_supplied;
}

void LostCommits::supply_lost_oks(const wire::State& state) {
  for (auto& [connection, batch] : batches_) {
    const bool was_stored = batch.begin.batch == state.batch && batch.begin.r == state.r;
    if (!batch.awaits_ok || !was_stored || state.batch <= stored_) continue;
    batch.was_supplied = true;
    stored_ = state.batch;
    next_({.connection = connection, .is_request = false, .bytes = wire::encode(wire::Ok{})});
  }
}

}  // namespace espcks::audit
