#pragma once

#include "espcks/error.hpp"
#include "leakage/run.hpp"
#include "leakage/verdict.hpp"
#include "tests/helpers/helpers.hpp"

namespace espcks::audit {

using testing::workload_from;

using Kinds = std::set<std::string_view>;

inline Kinds kinds_of(const Findings& findings) {
  Kinds kinds;
  for (const Finding& finding : findings) kinds.insert(name_of(finding.kind));
  return kinds;
}

inline Finding finding_of(const Findings& findings, FindingKind kind, Phase phase = Phase::search) {
  const auto found = std::ranges::find_if(findings, [&](const Finding& finding) {
    return finding.kind == kind && finding.phase == phase;
  });
  return found == findings.end() ? Finding{.count = 0} : *found;
}

inline Claim claim_of(std::string_view name, const Report& report) {
  for (const Claim& claim : claims_of(report)) {
    if (claim.name == name) return claim;
  }
  throw Error(concat("the report has no claim of ", name));
}

inline std::string evidence_of(const Findings& findings) {
  std::string text;
  for (const Finding& finding : findings) text += finding.evidence + "\n";
  return text;
}

/// "3 in 2 of 9 rows": its cases, and how far they reach.
inline std::string reach_of(const Finding& finding) {
  const auto [affected, of, unit] = finding.extent.value_or(Extent{});
  return concat(finding.count, " in ", affected, " of ", of, " ", unit);
}

/// A trace in memory, which a test may change.
struct Recording {
  Sink sink() {
    return [this](const Frame& frame) {
      frames.push_back(frame);
      bytes.emplace_back(frame.bytes.begin(), frame.bytes.end());
    };
  }

  template <class Message>
  void rewrite(const std::function<void(Message&)>& change) {
    for (Bytes& frame : bytes) {
      wire::Message message = wire::decode(frame);
      if (auto* ours = std::get_if<Message>(&message)) change(*ours);
      frame = wire::encode(message);
    }
  }

  [[nodiscard]] Report audit(const Workload& workload) const {
    const auto read = [this](const Sink& sink) {
      for (std::size_t i = 0; i < frames.size(); ++i) {
        sink({frames[i].connection, frames[i].peer, frames[i].is_request, bytes[i]});
      }
    };
    return audit_trace(read, workload, {});
  }

  std::vector<Frame> frames;
  std::vector<Bytes> bytes;
};

}  // namespace espcks::audit
