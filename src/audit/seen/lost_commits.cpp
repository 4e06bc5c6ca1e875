#include "audit/seen/lost_commits.hpp"

namespace espcks::audit {

void LostCommits::add(const Frame& frame) {
  const std::string_view type = wire::type_name(frame.bytes);
  const auto own = batches_.find(frame.connection);
  if (frame.is_request && type == "Begin") {
    batches_[frame.connection] = {std::get<wire::Begin>(wire::decode(frame.bytes))};
  } else if (own != batches_.end() && frame.is_request) {
    own->second.awaits_ok = type == "Commit";
  } else if (own != batches_.end() && own->second.awaits_ok) {
    const bool is_late = own->second.was_supplied;
    if (type == "Ok") stored_ = own->second.begin.batch;
    batches_.erase(own);
    if (is_late) return;
  }
  if (!frame.is_request && type == "State") {
    const auto state = std::get<wire::State>(wire::decode(frame.bytes));
    for (auto& [connection, batch] : batches_) {
      const bool was_stored = batch.begin.batch == state.batch && batch.begin.r == state.r;
      if (!batch.awaits_ok || !was_stored || state.batch <= stored_) continue;
      batch.was_supplied = true;
      stored_ = state.batch;
      next_({connection, party::Role::owner, false, wire::encode(wire::Ok{})});
    }
  }
  next_(frame);
}

}  // namespace espcks::audit
