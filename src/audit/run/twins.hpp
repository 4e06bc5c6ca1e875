#pragma once

#include "audit/departures.hpp"
#include "audit/run/driver.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/session.hpp"

namespace espcks::audit {

/// Our server and a new process of someone else's, to be sent the same requests.
struct Twins {
  explicit Twins(const Launcher& server) : theirs(server()) {}

  store::MemoryStore store;
  party::Session ours{store, party::Role::owner};
  std::unique_ptr<Peer> theirs;
};

/// Why the run stopped, if the server ended and a finding may explain that. Otherwise throws.
inline std::string server_failed(const Error& error, const Departures& departures) {
  std::string why = concat("in ", departures.step(), ", the server command ", error.what());
  if (departures.none() || dynamic_cast<const PeerEnded*>(&error) == nullptr) throw Error(why);
  return why;
}

}  // namespace espcks::audit
