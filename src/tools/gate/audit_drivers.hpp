#pragma once

#include "tools/gate/shrink/shrink.hpp"

/// `espcks audit` with somebody else's client or server. It picks from the gate's cases, and then
/// audits the view of its own history.
namespace espcks::audit {

struct DriverAudit {
  Report report;
  CaseResult failure;  // the findings that count, and what the shrinker starts from
};

/// What a report on this target is about. `mutations` is the number of random conversations.
Subject subject_of(const Target& target, std::size_t mutations);

/// With no driver, it audits our own parties.
DriverAudit audit_drivers(const Workload& workload, Target target, std::size_t mutations,
                          LaterStarts later_starts = LaterStarts::run);

/// Shrinks the failure of such an audit.
SmallCase shrink_audit(const CaseResult& failure, const Target& target, std::chrono::seconds time);

/// Sends a server the requests that the shrinker saved.
Report audit_conversation(const Frames& requests, Target target);

/// One run of a client whose messages are not checked. Throws if it fails.
RecordedRun run_variant(const History& history, scheme::Profile profile, std::size_t capacity,
                        const Launcher& client, const Sink& sink = {});

}  // namespace espcks::audit
