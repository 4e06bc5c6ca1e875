#pragma once

#include "audit/departures.hpp"
#include "audit/seen/recorder.hpp"
#include "espcks/error.hpp"

namespace espcks::audit {

/// Reads the requests of one step in order, and notes those that are out of place.
class Conversation {
 public:
  /// The requests can be followed no further. Unless the step was cut short, the cause is noted.
  class Lost : public Error {
   public:
    Lost() : Error("its requests could not be followed") {}
  };

  /// A step that was cut short is not blamed for what it did not get to send. Nothing after a
  /// refusal is read.
  Conversation(std::span<const Exchange> exchanges, bool was_finished, Departures& departures);

  template <class Request>
  [[nodiscard]] const Request* peek() const {
    return next_ < requests_.size() ? std::get_if<Request>(&requests_[next_]) : nullptr;
  }

  /// `line` is the one that sends it, and `why_due` is said if it is missing.
  template <class Request>
  const Request& take(std::string_view line, const std::string& why_due = "it is due here") {
    if (peek<Request>() == nullptr) miss(Request{}, line, why_due);
    return std::get<Request>(requests_[next_++]);
  }

  /// The reply to the request last taken, which must not have been refused.
  [[nodiscard]] const wire::Message& reply() const;

  /// The items of all the frames of one list.
  template <class Frame, class Item>
  std::vector<Item> take_list(std::vector<Item> Frame::* list, std::size_t per_frame) {
    std::vector<Item> items;
    while (const Frame* frame = peek<Frame>()) {
      ++next_;
      const std::vector<Item>& part = frame->*list;
      if (part.empty() || part.size() > per_frame || (part.size() < per_frame && peek<Frame>())) {
        departures_.note(wrong_length(wire::name_of(requests_[next_ - 1]), "a frame's item",
                                      "wire.md", part.empty() ? 1 : per_frame, part.size()));
      }
      items.insert(items.end(), part.begin(), part.end());
    }
    return items;
  }

  /// The items of the step's frames of one type, which stay to be taken.
  template <class Frame, class Item>
  [[nodiscard]] std::vector<Item> peek_list(std::vector<Item> Frame::* list) const {
    std::vector<Item> items;
    for (const wire::Message& request : requests_) {
      if (const auto* frame = std::get_if<Frame>(&request))
        std::ranges::copy(frame->*list, std::back_inserter(items));
    }
    return items;
  }

  void take_hellos(const scheme::VaultId& vault);
  /// Requires that nothing but Hello follows.
  void finish(const scheme::VaultId& vault);

  /// Whether the step ended here through no fault of the last list.
  [[nodiscard]] bool is_cut_here() const { return is_cut_ && next_ == requests_.size(); }

 private:
  [[noreturn]] void miss(const wire::Message& expected, std::string_view line,
                         const std::string& why_due);

  Departures& departures_;
  std::vector<wire::Message> requests_;
  std::vector<wire::Message> replies_;
  std::size_t next_ = 0;
  bool is_cut_;
};

}  // namespace espcks::audit
