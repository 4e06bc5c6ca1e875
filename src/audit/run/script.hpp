#pragma once

#include <map>

#include "audit/run/mutations.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {

/// A server's requests, written out ahead, from Setup on. It follows only the batches of `update`.
class Script {
 public:
  /// The capacity is ignored under `repaired`. The requests `before` Setup must all be in vain.
  Script(scheme::Profile profile, std::uint32_t capacity, crypto::Random& random,
         Frames before = {});

  /// Unlike `wire::encode`, it takes a message past the limit.
  template <class Message>
  static Bytes frame_of(const Message& message) {
    wire::Writer writer;
    writer.raw(ByteView(wire::encode(Message{})).first(2));
    writer.put(message);
    return writer.finish();
  }
  void add(const auto&... messages) { (frames.push_back(frame_of(messages)), ...); }
  /// Ends any batch, and shows the state.
  void hello() { add(wire::Hello{param.vault}, wire::Hello{param.vault}); }

  std::vector<scheme::Entry> entries(std::size_t count);
  std::vector<scheme::Ecnt> ecnts(std::size_t count);
  [[nodiscard]] wire::Begin next(std::size_t triples, std::size_t keywords) const;
  /// In full frames.
  void update(const std::vector<scheme::Entry>& entries, std::vector<scheme::Ecnt> C);

  /// The number of cells of a batch's filter, and a probe that they open.
  [[nodiscard]] scheme::Position m(std::uint32_t batch) const;
  scheme::Probe opening(std::uint32_t batch, std::vector<scheme::Position> S);

  Frames frames;
  scheme::Parameters param;
  wire::Begin last;
  scheme::Nonce next_r;

 private:
  template <class Message, class Item>
  void add_list(const std::vector<Item>& items, std::size_t per_frame);
  void add_filter(std::size_t triples);

  crypto::Random& random_;
  std::map<std::uint32_t, std::vector<scheme::Cell>> filters_;
};

/// g, g^2 and so on.
std::vector<scheme::Point> first_points(std::size_t count);

using NamedConversations = std::vector<std::pair<std::string_view, Frames>>;

/// Each takes a new server through cases that random conversations meet only by luck, or never.
NamedConversations edge_conversations(scheme::Profile profile, crypto::Random& random);

}  // namespace espcks::audit
