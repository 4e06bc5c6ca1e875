// The owner and the user on any replies, against a model of what they must accept. The replies are
// those of a real server, disturbed on their way.
#include "fuzz/fuzz.hpp"
#include "fuzz/models/client_model.hpp"
#include "scheme/fuzzing/mutations.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "scheme/party/user.hpp"
#include "scheme/store/memory_store.hpp"
#include "support/text.hpp"

using namespace espcks;

namespace {

struct Run {
  fuzz::GuidedRandom& choices;
  fuzz::ClientModel model;
  bool is_honest = true;
  bool must_fail = false;
  std::set<wire::PieceName> pieces_sent;
};

/// Now and then, one frame cannot hold their number or their size.
std::vector<wire::Piece> some_pieces(crypto::Random& choices) {
  const std::size_t kind = choices.below(64);
  std::vector<wire::Piece> pieces(kind == 63 ? wire::kPiecesPerFrame + 1 : kind % 5);
  std::uint32_t index = 0;
  for (wire::Piece& piece : pieces)
    piece = {{.index = index++}, false, Bytes(kind == 59 ? wire::kMaxPieceBytes : 1)};
  return pieces;
}

class Disturbed final : public party::Channel {
 public:
  explicit Disturbed(Run& run) : run_(run) {}

  Bytes exchange(ByteView frame) override {
    fuzz::require(!run_.must_fail, "a client stops at a reply that it must refuse");
    fuzz::require(!fuzz::grammar::name_if_valid(frame).empty(), "a client sends valid frames only");
    const wire::Message request = wire::decode(frame);
    fuzz::require(run_.model.expects(request), "a request follows from the replies");
    if (const auto* list = std::get_if<wire::Pieces>(&request)) {
      for (const wire::Piece& piece : list->pieces) run_.pieces_sent.insert(piece.name);
    }
    const Bytes honest = server_.exchange(frame);
    if (wire::is<wire::State>(honest)) state_ = std::get<wire::State>(wire::decode(honest));
    Bytes reply = honest;
    disturb(reply);
    if (reply != honest) run_.is_honest = false;
    run_.must_fail = !run_.model.accepts(request, reply);
    return reply;
  }

 private:
  void disturb(Bytes& reply) {
    crypto::Random& choices = run_.choices;
    const std::size_t how = restarts_ > 0 ? 7 : choices.below(8);
    if (how == 2 || how == 3 || how == 4) audit::change_field(reply, choices);
    if (how == 4) audit::change_field(reply, choices);
    if (how == 5) audit::change_bytes(reply, choices);
    if (how == 6) reply = wire::encode(choices.pick(audit::sample_messages()));
    if (how != 7) return;
    // As if updates kept coming.
    restarts_ = restarts_ > 0 ? restarts_ - 1 : choices.pick(std::array{0U, 97U, 98U, 99U});
    ++state_.batch;
    reply = wire::encode(state_);
  }

  Run& run_;
  store::MemoryStore store_;
  party::Session server_{store_, party::Role::owner};
  wire::State state_;
  std::size_t restarts_ = 0;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using scheme::Op;
  fuzz::GuidedRandom choices({data, size});
  const auto param =
      choices.pick(std::to_array<scheme::Parameters>({{{}, scheme::Profile::repaired, 0},
                                                      {{}, scheme::Profile::paper, 7},
                                                      {{}, scheme::Profile::paper, 6}}));
  const scheme::Id one{{1}};
  const scheme::Id two{{2}};
  const scheme::Id gone{{3}};
  const std::vector<scheme::Triple> triples{
      {Op::add, one, "a"}, {Op::add, one, "b"},  {Op::add, two, "a"}, {Op::add, {}, "b"},
      {Op::add, {}, "c"},  {Op::add, gone, "c"}, {Op::del, gone, "c"}};
  auto [query, right_answer] = choices.pick(
      std::vector<std::pair<scheme::Query, std::set<scheme::Id>>>{{{"a", "b"}, {one}},
                                                                  {{"a"}, {one, two}},
                                                                  {{"c"}, {scheme::Id{}}},
                                                                  {{"a", "z"}, {}},
                                                                  {{}, {}}});
  if (query.empty()) {
    for (std::size_t left = choices.pick(std::array{0U, 64U, 65U}); left > 0; --left)
      query.insert(concat(left));
  }
  const bool is_valid = param.capacity != 6 && !query.empty() && query.size() <= 64;

  const std::vector<wire::Piece> pieces = some_pieces(choices);

  crypto::SeededRandom random(1);
  const scheme::Keys sk = scheme::setup_keys(random);
  Run run{choices, {sk, param, query}};
  std::set<scheme::Id> answer;
  const bool has_finished = fuzz::accepts([&, &words = query] {
    party::Link link(std::make_unique<Disturbed>(run));
    scheme::OwnerState st = scheme::setup_state(param);
    party::send_setup(link, sk, param, st);
    wire::State state = link.hello(param);  // stale by the time of the search
    const auto update = scheme::update(sk, param, st, triples, scheme::draw_nonce(random), {});
    fuzz::require(param.capacity != 6, "an owner refuses a batch that is past the capacity");
    party::send_update(link, sk, param, st, update, pieces);
    fuzz::require(!run.is_honest || run.pieces_sent.size() == pieces.size(), "each piece is sent");
    if (choices.below(2) == 1) party::send_update(link, sk, param, st, update);  // after a crash
    answer = party::search(link, sk, state, words, random);
  });
  fuzz::require(has_finished == (is_valid && !run.must_fail), "a client fails just when it must");
  fuzz::require(!has_finished || run.model.has_answer(answer),
                "the answer follows from the replies");
  fuzz::require(!run.is_honest || !is_valid || (has_finished && answer == right_answer),
                "honest replies give the right answer");
  return 0;
}
