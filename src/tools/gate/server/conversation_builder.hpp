#pragma once

#include <map>

#include "scheme/fuzzing/mutations.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {

/// The requests of a scripted conversation, and what they are there to check.
struct Script {
  Frames requests;
  /// Each sentence is about the requests from its index on, up to the next sentence.
  std::map<std::size_t, std::string> checks;

  /// Says what the requests from here on check, as in "after an abandoned batch, C is unchanged".
  void checking(std::string sentence) { checks[requests.size()] = std::move(sentence); }
};

inline scheme::FToken token_of(const scheme::Ecnt& ecnt) { return leading<scheme::FToken>(ecnt); }

/// Writes down the requests of a conversation, from Setup on, before any is sent. It needs no key,
/// since to a server random values are as good as a client's. It assumes that the batches of
/// `update` are stored and no others, so whatever is given to `add` must store nothing.
class ConversationBuilder {
 public:
  /// The capacity is ignored under `repaired`. The requests `before` Setup must store nothing.
  ConversationBuilder(scheme::Profile profile, std::uint32_t capacity, crypto::Random& random,
                      Script before = {});

  /// Unlike `wire::encode`, it takes a message past the limit.
  template <class Message>
  static Bytes frame_of(const Message& message) {
    wire::Writer writer;
    writer.raw(ByteView(wire::encode(Message{})).first(2));
    writer.put(message);
    return writer.finish();
  }
  void add(const auto&... messages) { (add_frame(frame_of(messages)), ...); }
  void add_frame(Bytes frame) { script.requests.push_back(std::move(frame)); }
  void checking(std::string sentence) { script.checking(std::move(sentence)); }
  /// Says Hello twice. The first ends any open batch, and the second gets the server's state.
  void hello() { add(wire::Hello{param.vault}, wire::Hello{param.vault}); }

  /// Random ones.
  std::vector<scheme::Entry> entries(std::size_t count);
  std::vector<scheme::Ecnt> ecnts(std::size_t count);
  /// A Begin with the right number and nonce for the next batch.
  [[nodiscard]] wire::Begin next_begin(std::size_t triples, std::size_t keywords) const;
  /// Adds a whole batch, with a random filter.
  void update(const std::vector<scheme::Entry>& entries, std::vector<scheme::Ecnt> C);

  /// The three rounds of a search, whose replies show whether this entry and counter are stored.
  /// `when` starts the sentence that says so, as in "after an abandoned batch".
  void search_for(const scheme::Entry& entry, const scheme::Ecnt& ecnt, std::string_view when);

  [[nodiscard]] scheme::Position filter_cells(std::uint32_t batch) const;
  /// A probe that matches at these positions of a batch's filter.
  scheme::Probe opening_probe(std::uint32_t batch, std::vector<scheme::Position> S);

  Script script;
  scheme::Parameters param;
  wire::Begin last;  // of the last batch
  scheme::Nonce next_r;

 private:
  template <class Frame>
  void add_list(const auto& list) {
    wire::send_list<Frame>(list, [this](const Frame& frame) { add(frame); });
  }
  void add_filter(std::size_t triples);

  crypto::Random& random_;
  std::map<std::uint32_t, std::vector<scheme::Cell>> filters_;
};

}  // namespace espcks::audit
