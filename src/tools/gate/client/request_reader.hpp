#pragma once

#include "leakage/trace/recorder.hpp"
#include "tools/gate/departures.hpp"

namespace espcks::audit {

/// Reads the requests of one step in order, and notes those that are out of place.
class RequestReader {
 public:
  /// A step that was cut short is not blamed for what it did not get to send. Nothing after a
  /// refusal is read.
  RequestReader(std::span<const Exchange> exchanges, bool was_finished, Departures& departures);

  template <class Request>
  [[nodiscard]] const Request* peek() const {
    return next_ < requests_.size() ? std::get_if<Request>(&requests_[next_]) : nullptr;
  }

  /// The next request, which must be of this type. Otherwise this notes a departure from `line`,
  /// with `why_due` as the reason, and returns null.
  template <class Request>
  const Request* take(std::string_view line, const std::string& why_due = "it is due here") {
    const auto* request = peek<Request>();
    if (request == nullptr) note_missing(Request{}, line, why_due);
    if (request != nullptr) ++next_;
    return request;
  }

  /// The reply to the request that was last taken, or null if it has another type.
  template <class Reply>
  [[nodiscard]] const Reply* reply() const {
    return std::get_if<Reply>(&replies_.at(next_ - 1));
  }

  /// The items of all the frames of one list. No frame may be empty, and only the last may be
  /// short.
  template <class Frame, class Item>
  std::vector<Item> take_list(std::vector<Item> Frame::* list) {
    constexpr std::size_t per_frame = Frame::kPerFrame;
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

  /// The items of all the step's frames of one type, without taking them.
  template <class Frame, class Item>
  [[nodiscard]] std::vector<Item> peek_list(std::vector<Item> Frame::* list) const {
    std::vector<Item> items;
    for (const wire::Message& request : requests_) {
      if (const auto* frame = std::get_if<Frame>(&request))
        std::ranges::copy(frame->*list, std::back_inserter(items));
    }
    return items;
  }

  /// Takes the Hellos at this point, and checks their vault id. A client may send them before Begin
  /// or Tokens, and at the end of a step.
  void take_hellos(const scheme::VaultId& vault);
  /// Whether the step is whole: it was not cut short, and nothing but Hello is left.
  bool finish(const scheme::VaultId& vault);

  /// Whether the step was cut short just here. A list that ends here may then be incomplete.
  [[nodiscard]] bool is_cut_here() const { return is_cut_ && next_ == requests_.size(); }

 private:
  void note_missing(const wire::Message& expected, std::string_view line,
                    const std::string& why_due);

  Departures& departures_;
  std::vector<wire::Message> requests_;
  std::vector<wire::Message> replies_;
  std::size_t next_ = 0;
  bool is_cut_;
};

}  // namespace espcks::audit
