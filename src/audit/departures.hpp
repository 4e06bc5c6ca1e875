#pragma once

#include <functional>

#include "audit/finding.hpp"
#include "espcks/error.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {

/// Ends a run that has a finding and cannot go on.
class Stopped : public Error {
 public:
  using Error::Error;
};

/// Turns the differences between what the manual gives and what was received into findings: one
/// for each field of each kind of message, with the first case as evidence.
class Departures {
 public:
  /// Adds what only the caller knows. It runs for first cases alone, so it may be slow.
  using Explain = std::function<void(Departure&)>;

  explicit Departures(Findings& findings) : findings_(findings) {}

  /// `name` says which step this is, in words.
  void begin_step(std::size_t number, std::string name, Phase phase);
  [[nodiscard]] const std::string& step() const { return step_name_; }
  [[nodiscard]] Phase phase() const { return phase_; }

  [[nodiscard]] bool none() const { return findings_.empty(); }

  void note(Departure departure, const Explain& explain = {});

  /// Notes each field that differs, and says whether none did. `items_before` is the number of
  /// items that earlier frames of the same list had.
  bool compare(const wire::Message& expected, const wire::Message& received,
               const Explain& explain = {}, std::size_t items_before = 0);

  /// The same for a server's reply, which may be any bytes. A refusal's text is free.
  bool compare_reply(ByteView request, ByteView expected, ByteView received);

 private:
  Findings& findings_;
  std::size_t step_ = 0;
  std::string step_name_;
  Phase phase_ = Phase::update;
};

/// The departure of a list with the wrong number of items.
Departure wrong_length(std::string_view message, std::string_view list, std::string_view line,
                       std::size_t expected, std::size_t received);

}  // namespace espcks::audit
