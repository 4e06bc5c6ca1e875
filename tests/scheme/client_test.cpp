// The owner and the user against a server whose replies a test may change.
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/parties.hpp"

namespace espcks::party {
namespace {

using namespace espcks::testing;
using Change = std::function<void(const wire::Message& request, wire::Message& reply)>;

class Changed final : public Channel {
 public:
  Changed(store::Store& store, Change change)
      : honest_(store, Role::owner), change_(std::move(change)) {}

  Bytes exchange(ByteView request) override {
    wire::Message reply = wire::decode(honest_.exchange(request));
    change_(wire::decode(request), reply);
    return wire::encode(reply);
  }

 private:
  Session honest_;
  Change change_;
};

class Client : public ::testing::Test {
 protected:
  Client() { parties.update({add(1, "a"), add(2, "a")}); }

  Link link_with(Change change) {
    Link link(std::make_unique<Changed>(parties.store, std::move(change)));
    state = link.hello(parties.param);
    return link;
  }

  std::string search_with(Change change, const scheme::Query& query = {"a"}) {
    return error_of([&] {
      Link link = link_with(std::move(change));
      search(link, parties.sk, state, query, parties.random, {}, &details);
    });
  }

  /// Round 1 gets a State so many times, each the last one after `change`.
  std::string restarted(std::size_t times, const std::function<void(wire::State&)>& change) {
    return search_with([&](const wire::Message& request, wire::Message& reply) {
      if (wire::name_of(request) != "Tokens" || times-- == 0) return;
      wire::State next = state;
      change(next);
      reply = next;
    });
  }

  static Change in_state(const std::function<void(wire::State&)>& change) {
    return [change](const wire::Message& /*request*/, wire::Message& reply) {
      if (auto* sent = std::get_if<wire::State>(&reply)) change(*sent);
    };
  }

  Parties parties;
  wire::State state;
  SearchDetails details;
};

TEST_F(Client, RefusesAStateThatCannotBeRight) {
  EXPECT_HAS(search_with(in_state([](auto& s) { s.param.capacity = 1; })), "other parameters");
  EXPECT_HAS(search_with(in_state([](auto& s) { s.entries = 1; })), "larger than its index");
  EXPECT_HAS(restarted(1, [](auto& /*s*/) {}), "not a later one");
  EXPECT_HAS(restarted(1, [](auto& s) { s.param.capacity = ++s.batch; }), "not a later one");
}

TEST_F(Client, GivesUpAfterAHundredRestarts) {
  EXPECT_EQ(restarted(99, [](auto& s) { ++s.batch; }), "no error");
  EXPECT_EQ(std::pair(details.restarts, details.rows), std::pair(99UL, 2UL));
  EXPECT_HAS(restarted(100, [](auto& s) { ++s.batch; }), "keep overtaking");
}

TEST_F(Client, RefusesAReplyOfAnotherType) {
  for (const std::string_view name : {"Hello", "Tokens", "Rows", "Probes"}) {
    const auto as_ok = [&](const wire::Message& request, wire::Message& reply) {
      if (wire::name_of(request) == name) reply = wire::Ok{};
    };
    EXPECT_HAS(search_with(as_ok), "wrong type of message");
  }
}

TEST_F(Client, SendsNoQueryOfNoWordOrOfTooMany) {
  scheme::Query many;
  for (char c = 0; c <= 64; ++c) many.insert({c});
  const auto honest = [](const wire::Message& /*request*/, wire::Message& /*reply*/) {};
  EXPECT_EQ(search_with(honest, {}), "the query has no word to search for");
  EXPECT_EQ(search_with(honest, many), "the query has 65 terms; the limit is 64");
}

TEST_F(Client, TakesOnlyItsOwnBatchAsDone) {
  const scheme::Update update = parties.prepare({add(3, "a")});
  for (const wire::State& done :
       {wire::State{.batch = 2}, wire::State{.batch = 3, .r = update.r}}) {
    Link link = link_with([&](const wire::Message& request, wire::Message& reply) {
      if (wire::name_of(request) == "Begin") reply = done;
    });
    EXPECT_HAS(error_of([&] { send_update(link, parties.sk, parties.param, parties.st, update); }),
               "wrong type of message");
  }
}

TEST_F(Client, SendsDocumentsSortedInFullFrames) {
  using Sizes = std::vector<std::size_t>;
  const auto frames_for = [&](const Sizes& sizes) {
    std::vector<wire::Piece> pieces;
    for (auto index = static_cast<std::uint32_t>(sizes.size()); index-- > 0;)
      pieces.push_back({{.index = index}, true, Bytes(sizes[index])});
    std::vector<std::size_t> frames;
    std::uint32_t next = 0;
    Link link = link_with([&](const wire::Message& request, wire::Message& /*reply*/) {
      const auto* frame = std::get_if<wire::Pieces>(&request);
      if (frame == nullptr) return;
      frames.push_back(frame->pieces.size());
      for (const wire::Piece& piece : frame->pieces) EXPECT_EQ(piece.name.index, next++);
    });
    const scheme::Update update = parties.prepare({});
    send_update(link, parties.sk, parties.param, parties.st, update, std::move(pieces));
    return frames;
  };
  EXPECT_EQ(frames_for({}), Sizes{});
  EXPECT_EQ(frames_for(Sizes(2049, 1)), (Sizes{2048, 1}));
  EXPECT_EQ(frames_for(Sizes(7, 262'144)), (Sizes{3, 3, 1}));
  EXPECT_EQ(frames_for({262'144, 262'144, 262'144, 1}), (Sizes{3, 1}));
}

}  // namespace
}  // namespace espcks::party
