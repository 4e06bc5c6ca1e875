#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "espcks/error.hpp"

namespace espcks {

enum class Profile : std::uint8_t {
  paper,     // as printed: it leaks what it claims to hide, and some deletions give wrong answers
  repaired,  // with the repairs R1 to R3
};

enum class Op : std::uint8_t { del, add };

/// The paper's (op, id, w). Each string has up to 65,535 bytes, and is compared byte for byte.
struct Triple {
  Op op = Op::add;
  std::string id;
  std::string w;
};

/// Sees each request to the server and its reply, as frames of the wire format.
using Tap =
    std::function<void(std::span<const std::uint8_t> request, std::span<const std::uint8_t> reply)>;

/// An owner, a user and a server that run ESP-CKS in this process. It stores nothing that outlives
/// it, and is for one thread at a time. Failures throw `Error`. A refused argument changes nothing.
/// But after an exception from the `Tap`, or after a move, every later call throws.
class Scheme {
 public:
  struct Options {
    Profile profile = Profile::repaired;
    std::uint32_t capacity = 10'000;         // under `paper`, the triples of all updates together
    std::optional<std::uint64_t> seed = {};  // repeats a run, and so its keys: for tests alone
    Tap tap = {};
    /// Under `repaired`, a public bound on the number of keywords, which turns on the repair R4. An
    /// update then hides whether it has a new keyword, and one that passes the bound is refused.
    std::optional<std::uint32_t> pad_counters = {};
  };

  /// Algorithm 1.
  static Scheme setup(const Options& options);

  /// Algorithm 2, on one batch. `paper` sends the triples as they are. `repaired` applies them to
  /// its documents, and sends each one that changed anew (R2).
  void update(const std::vector<Triple>& L);

  /// Algorithm 3, on 1 to 64 keywords. Returns the ids that have them all. About one in a million
  /// of those that have only the rarest is returned too, by an error of the Bloom filter.
  [[nodiscard]] std::set<std::string> search(const std::vector<std::string>& Q);

  Scheme(Scheme&& other) noexcept;
  Scheme& operator=(Scheme&& other) noexcept;
  ~Scheme();

 private:
  struct Parties;
  explicit Scheme(std::unique_ptr<Parties> parties);

  std::unique_ptr<Parties> parties_;
};

}  // namespace espcks
