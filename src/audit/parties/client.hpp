#pragma once

#include <functional>
#include <set>

#include "scheme/blocks/triple.hpp"

/// The parties that an audit runs.
///
/// Every client is a `Client`, and every server a `party::Channel`. own_client.hpp has our own
/// client, and driver/driver.hpp has somebody else's. odxt.hpp is the paper's baseline.
/// deployment.hpp joins our client to our server, and ref_deployment.hpp does the same for the
/// plain algorithms of scheme/ref.
namespace espcks::audit {

/// How a client reaches its server: a function from a request to its reply.
using Serve = std::function<Bytes(ByteView request)>;

struct NamedKey {
  std::string_view name;
  Bytes value;
};
/// In the order of `scheme::Keys::fields`.
using ReportedKeys = std::vector<NamedKey>;

/// An answer just as a client gives it. A wrong client may repeat an id, or cut it short.
using ReportedIds = std::multiset<Bytes>;

/// The owner and the user of Algorithms 1 to 3.
class Client {
 public:
  virtual ~Client() = default;

  /// Returns the keys if the client is to be checked with them, and otherwise none.
  virtual ReportedKeys setup(scheme::Profile profile, std::uint32_t capacity) = 0;
  virtual void update(std::span<const scheme::Triple> triples) = 0;
  /// The words are as the workload has them, so one may come twice.
  virtual ReportedIds search(const std::vector<std::string>& words) = 0;
  /// Comes after the last step.
  virtual void finish() {}
};

/// The capacity that Setup announces for a history of this many triples.
std::uint32_t capacity_for(scheme::Profile profile, std::size_t triples);

}  // namespace espcks::audit
