#include "fuzz/models/server_check.hpp"

#include <deque>
#include <iostream>

#include "fuzz/fuzz.hpp"
#include "fuzz/models/server_model.hpp"
#include "scheme/fuzzing/random_requests.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "scheme/party/session.hpp"
#include "scheme/store/memory_store.hpp"
#include "support/text.hpp"

namespace espcks::fuzz {
namespace {

using audit::Frames;
using party::Role;
using wire::encode;

// The last connection is for the honest search at the end.
constexpr std::array kRoles{Role::owner, Role::owner, Role::user, Role::user};
constexpr std::size_t kMostSteps = 24;

std::string summary_of(const Bytes& frame) {
  const std::string_view name = wire::type_name(frame);
  if (name == "Refusal" && frame.size() > 7) return printable(text_of(frame).substr(7));
  return concat(name, " ", to_hex(ByteView(frame).first(std::min<std::size_t>(frame.size(), 14))));
}

struct Exchange {
  std::size_t connection = 0;
  Bytes request;
  Frames replies;
};

/// The request is whole, so that a test can be written from these lines.
void print(const Exchange& exchange) {
  std::cerr << "connection " << exchange.connection << ": " << wire::type_name(exchange.request)
            << ' ' << to_hex(exchange.request) << " -> " << listed(exchange.replies, summary_of)
            << '\n';
}

/// Random bytes would never get through a batch, so valid requests are the raw material.
class Servers {
 public:
  Servers(ByteView input, store::Store* second_store) : random_(input) {
    for (store::Store* store : {static_cast<store::Store*>(&memory_), second_store}) {
      if (store == nullptr) continue;
      auto& sessions = sessions_.emplace_back();
      for (const Role role : kRoles) sessions.emplace_back(*store, role);
    }
  }

  void run() {
    for (std::size_t step = 0; step < kMostSteps && random_.any_left(); ++step) {
      const std::size_t connection = random_.below(3);
      Frames& unsent = unsent_.at(connection);
      if (unsent.empty()) unsent = next_conversation();
      // What is held back lets another connection come in between.
      const std::size_t now =
          unsent.size() - (random_.below(4) == 3 ? random_.below(unsent.size()) : 0);
      for (const Bytes& frame : wire::slice(unsent, 0, now)) send(connection, frame);
      unsent = wire::slice(unsent, now, unsent.size());
    }
    search_honestly();
  }

 private:
  void send(std::size_t connection, const Bytes& request) {
    if (model_.is_unspecified(connection, request)) return;
    if (sessions_.size() > 1 && model_.would_wait(connection, request)) return;
    Frames replies;
    for (auto& sessions : sessions_) replies.push_back(sessions[connection].exchange(request));
    const bool is_allowed = model_.allows(connection, request, replies);
    log_.push_back({connection, request, std::move(replies)});
    if (!is_allowed) std::ranges::for_each(log_, print);
    require(is_allowed, "each reply is one that wire.md allows");
    random_requests_.remember(request);
  }

  Frames next_conversation() {
    const scheme::VaultId vault{{static_cast<std::uint8_t>(random_.below(3))}};
    Frames frames = valid_conversation(vault);
    if (frames.empty()) return {encode(wire::Hello{vault})};
    for (std::size_t left = random_.pick(std::array{0U, 0U, 1U, 2U}); left > 0; --left) {
      static const Frames samples = [] {
        Frames all;
        std::ranges::transform(audit::sample_messages(), std::back_inserter(all), encode);
        return all;
      }();
      audit::mutate(frames, samples, random_);
    }
    return frames;
  }

  Frames valid_conversation(const scheme::VaultId& vault) {
    const auto database = memory_.open(vault);
    wire::State state;
    const std::size_t kind = random_.below(10);
    if (!database || !accepts([&] { state = database->state(); }) || kind == 9) {
      if (random_.below(2) == 0)
        return random_requests_.setup({vault, scheme::Profile::repaired, 0});
      return random_requests_.setup(
          {vault, scheme::Profile::paper, random_.pick(std::array{8U, 1U, 65U})});
    }
    switch (kind) {
      case 0: return random_requests_.update(state);
      case 1: return random_requests_.search(*database);
      case 2: return with_pieces(random_requests_.update(state));
      case 3: return random_requests_.read_back(*database);
      case 4: return {random_.pick(random_requests_.untimely_requests(state))};
      case 5: return {encode(wire::Switch{vault, state.batch})};
      case 6: return {fetch()};
      case 7: return {large_request()};
      default: return {};
    }
  }

  wire::PieceName piece_name() { return {.index = static_cast<std::uint32_t>(random_.below(2))}; }

  std::size_t around(std::size_t limit) { return limit + random_.below(2); }

  Frames with_pieces(Frames update) {
    const std::size_t size =
        random_.below(8) == 7 ? around(wire::kMaxPieceBytes) : random_.below(3);
    const Bytes content(size, static_cast<std::uint8_t>(random_.below(256)));
    update.insert(update.end() - 1, encode(wire::Pieces{{{piece_name(), true, content}}}));
    return update;
  }

  Bytes fetch() {
    const std::size_t names =
        random_.below(8) == 7 ? around(wire::kPiecesPerFrame) : random_.below(5);
    return encode(wire::Fetch{std::vector(names, piece_name())});
  }

  Bytes large_request() {
    if (random_.below(8) == 7) {
      Bytes frame = encode(wire::Commit{});
      frame.resize(around(wire::kMaxFrameBytes));
      return frame;
    }
    const ServerModel::Index* index = model_.in_service();
    if (index == nullptr || index->rows.empty()) return {};
    const scheme::Row row{index->rows.begin()->first, {}};
    return encode(scheme::Rows{std::vector(around(wire::rows_per_frame(0)), row)});
  }

  /// Whatever went before, a user finds what was committed, and nothing else.
  void search_honestly() {
    const ServerModel::Index* index = model_.in_service();
    if (index == nullptr) return;
    const std::size_t user = kRoles.size() - 1;
    send(user, encode(wire::Hello{index->state.param.vault}));
    for (const scheme::Ecnt& ecnt : index->C)
      send(user, encode(scheme::Tokens{index->state.r, {leading<scheme::FToken>(ecnt)}}));
    scheme::Rows rows;
    scheme::Probes probes;
    for (const auto& [addr, row] : index->rows) {
      const std::vector<scheme::Cell>& cells = index->filters.at(row.filter);
      rows.rows.push_back({addr, {}});
      probes.sBFList.push_back({masked(cells.front(), cells.back()),
                                crypto::sym_enc({}, {}),
                                {0, static_cast<scheme::Position>(cells.size() - 1)}});
    }
    send(user, encode(rows));
    send(user, encode(probes));
    // Four of the largest pieces are more than one reply holds.
    for (const std::uint32_t piece : {0U, 1U})
      send(user, encode(wire::Fetch{std::vector(4, wire::PieceName{.index = piece})}));
    for (const Bytes& request : random_requests_.read_back(*memory_.open(index->state.param.vault)))
      send(user, request);
  }

  GuidedRandom random_;
  audit::RandomRequests random_requests_{random_};
  ServerModel model_{kRoles};
  store::MemoryStore memory_;
  std::vector<std::deque<party::Session>> sessions_;
  std::array<Frames, 3> unsent_;
  std::vector<Exchange> log_;
};

}  // namespace

void check_servers(ByteView input, store::Store* second_store) {
  Servers(input, second_store).run();
}

}  // namespace espcks::fuzz
