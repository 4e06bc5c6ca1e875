#include "tools/gate/client/request_reader.hpp"

#include "espcks/error.hpp"

namespace espcks::audit {

RequestReader::RequestReader(std::span<const Exchange> exchanges, bool was_finished,
                             Departures& departures)
    : departures_(departures), is_cut_(!was_finished) {
  for (const auto& [request, reply] : exchanges) {
    try {
      requests_.push_back(wire::decode(request));
      replies_.push_back(wire::decode(reply));
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
      // The server refuses a malformed request, and says why.
    }
    if (!wire::is<wire::Refusal>(reply)) continue;
    is_cut_ = true;
    break;
  }
}

void RequestReader::take_hellos(const scheme::VaultId& vault) {
  for (; peek<wire::Hello>() != nullptr; ++next_) {
    departures_.compare(wire::Hello{vault}, requests_[next_]);
  }
}

bool RequestReader::finish(const scheme::VaultId& vault) {
  take_hellos(vault);
  if (next_ < requests_.size()) {
    departures_.note({.message = wire::name_of(requests_[next_]),
                      .field = "type",
                      .received = {static_cast<std::uint8_t>(requests_[next_].index())},
                      .remark = "the step should have ended before this request"});
  }
  return !is_cut_ && next_ == requests_.size();
}

void RequestReader::note_missing(const wire::Message& expected, std::string_view line,
                                 const std::string& why_due) {
  if (next_ < requests_.size()) {
    departures_.compare(expected, requests_[next_], [&](Departure& found) {
      found.line = line;
      found.add_remark("but " + why_due);
    });
  } else if (!is_cut_) {
    departures_.note({.message = wire::name_of(expected),
                      .field = "type",
                      .line = line,
                      .expected = {static_cast<std::uint8_t>(expected.index())},
                      .remark = "the step ended without this request, but " + why_due});
  }
}

}  // namespace espcks::audit
