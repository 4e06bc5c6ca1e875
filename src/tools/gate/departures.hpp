#pragma once

#include <functional>
#include <map>

#include "leakage/finding.hpp"
#include "leakage/outcome.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::audit {

/// Turns the differences between what the manual gives and what was received into findings: one
/// for each field of each kind of message, with the first case as evidence.
class Departures {
 public:
  /// Adds to a departure what only the caller knows, such as the keyword behind an address. It may
  /// be slow, since it runs only for the first case of a finding.
  using Explain = std::function<void(Departure&)>;

  explicit Departures(Findings& findings) : findings_(findings) {}

  /// Later departures are put down to this step. `name` says in words which one it is.
  void begin_step(std::size_t number, std::string name, Phase phase);
  [[nodiscard]] const std::string& step() const { return step_name_; }
  [[nodiscard]] Phase phase() const { return phase_; }

  [[nodiscard]] bool has_findings() const { return !findings_.empty(); }

  void note(Departure departure, const Explain& explain = {});

  /// Notes each field that differs, and says whether none did. `items_before` is the number of
  /// items that earlier frames of the same list had.
  bool compare(const wire::Message& expected, const wire::Message& received,
               const Explain& explain = {}, std::size_t items_before = 0);

  /// The same for a server's reply, which may be any bytes. A refusal's text is free.
  bool compare_reply(ByteView request, ByteView expected, ByteView received);

  /// The outcome of a command's failure in this step. A command that ends after a departure may
  /// well have ended because of it, so then the run counts as departed, and not as an error.
  [[nodiscard]] Outcome outcome_of(Outcome failure) const;

 private:
  Findings& findings_;
  std::map<std::pair<std::string_view, std::string>, std::size_t> finding_of_field_;
  std::size_t step_ = 0;
  std::string step_name_;
  Phase phase_ = Phase::update;
};

/// The first 64 bytes, which is as much of a value as a departure keeps.
Bytes first_bytes(ByteView value);

/// Why our server refused a request, without the advice that it has for a vault's user.
std::string cause_of(const wire::Refusal& ours);

/// Puts a place, such as "in step 2", and the command's name before the text of its failure.
Outcome with_place(Outcome failure, std::string_view place);

/// The departure of a list with the wrong number of items.
Departure wrong_length(std::string_view message, std::string_view list, std::string_view line,
                       std::size_t expected, std::size_t received);

}  // namespace espcks::audit
