#pragma once

#include <set>

#include "fuzz/models/grammar.hpp"
#include "scheme/blocks/lfka.hpp"
#include "scheme/crypto/hash.hpp"
#include "scheme/wire/message.hpp"

namespace espcks::fuzz {

/// What spec/wire.md and Algorithm 3 have a client do with each reply, through one search.
class ClientModel {
 public:
  ClientModel(const scheme::Keys& sk, const scheme::Parameters& param, scheme::Query query)
      : sk_(sk), param_(param), query_(std::move(query)) {}

  /// Whether the client must go on after this reply. If not, it must fail.
  bool accepts(const wire::Message& request, ByteView frame) {
    if (grammar::name_if_valid(frame).empty()) return false;
    const wire::Message reply = wire::decode(frame);
    if (const auto* state = std::get_if<wire::State>(&reply)) return accepts(request, *state);
    const std::string_view name = wire::name_of(request);
    if (name == "Tokens") return accepts(std::get_if<scheme::Frequencies>(&reply));
    if (name == "Rows") return accepts(std::get_if<scheme::Positions>(&reply));
    if (name == "Probes") return accepts(std::get_if<scheme::Matches>(&reply));
    return name != "Hello" && std::holds_alternative<wire::Ok>(reply);
  }

  /// Whether a request of the search follows from the replies so far.
  [[nodiscard]] bool expects(const wire::Message& request) const {
    if (const auto* tokens = std::get_if<scheme::Tokens>(&request))
      return tokens->r == state_.r && !query_.empty() && query_.size() <= 64;
    const auto* rows = std::get_if<scheme::Rows>(&request);
    return rows == nullptr || (rows->rows.size() == frame_size() && !rows->rows.empty() &&
                               std::ranges::equal(rows->rows[0].saddr, of_row("addr", 0)));
  }

  [[nodiscard]] bool has_answer(const std::set<scheme::Id>& answer) const {
    return rows_done_ == count_ && answer == answer_;
  }

 private:
  bool accepts(const wire::Message& request, const wire::State& state) {
    if (const auto* begin = std::get_if<wire::Begin>(&request))
      return state.batch == begin->batch && state.r == begin->r;
    const bool is_restart = std::holds_alternative<scheme::Tokens>(request) &&
                            state.batch > state_.batch && ++restarts_ < 100;
    state_ = state;
    return state.param == param_ && (is_restart || std::holds_alternative<wire::Hello>(request));
  }

  bool accepts(const scheme::Frequencies* reply) {
    if (reply == nullptr) return false;
    std::set<std::pair<std::uint64_t, scheme::Keyword>> counts;
    for (const scheme::Keyword& w : query_) {
      crypto::Prf prf(sk_.K);
      const auto token = leading<scheme::FToken>(prf.wide(crypto::Tuple("f1", state_.r, w)));
      const auto found = std::ranges::find(reply->Delta, token, &scheme::Frequency::ftoken);
      std::array<std::uint8_t, 32> count{};
      if (found != reply->Delta.end()) {
        std::ranges::copy(std::span(found->ecnt).last<32>(), count.begin());
        crypto::subtract_mod_2_256(count, std::span(token).last<32>());
        crypto::subtract_mod_2_256(count, prf(crypto::Tuple("f2", w, state_.r)));
      }
      std::ranges::reverse(count);
      if (std::count(count.begin(), count.begin() + 24, 0) < 24) return false;
      counts.emplace(from_big_endian<std::uint64_t>(std::span(count).last(8)), w);
    }
    std::tie(count_, s_term_) = *counts.begin();
    return count_ <= state_.entries;
  }

  bool accepts(const scheme::Positions* reply) const {
    const auto ascends = [](const scheme::RowPositions& row) {
      return std::ranges::adjacent_find(row.hinds, std::greater_equal()) == row.hinds.end();
    };
    return reply != nullptr && reply->vBFind.size() == frame_size() &&
           std::ranges::all_of(reply->vBFind, ascends);
  }

  bool accepts(const scheme::Matches* reply) {
    if (reply == nullptr) return false;
    for (std::size_t i = 0; i < reply->sRList.size(); ++i) {
      const auto& [row, sval] = reply->sRList[i];
      if (row >= frame_size() || (i > 0 && row <= reply->sRList[i - 1].row)) return false;
      const scheme::Value id_op = masked(sval, of_row("pad", row));
      if (id_op.back() > 1) return false;
      if (id_op.back() == 1) answer_.insert(leading<scheme::Id>(id_op));
      if (id_op.back() == 0) answer_.erase(leading<scheme::Id>(id_op));
    }
    rows_done_ += frame_size();
    return true;
  }

  [[nodiscard]] std::uint64_t frame_size() const {
    return std::min(count_ - rows_done_, 4096 / std::max<std::uint64_t>(query_.size() - 1, 1));
  }
  [[nodiscard]] crypto::Digest of_row(std::string_view label, std::uint64_t row) const {
    return crypto::Prf(sk_.K_T)(crypto::Tuple(label, s_term_, rows_done_ + row + 1));
  }

  const scheme::Keys& sk_;
  scheme::Parameters param_;
  scheme::Query query_;
  wire::State state_;
  std::size_t restarts_ = 0;
  scheme::Keyword s_term_;
  std::uint64_t count_ = 0;
  std::uint64_t rows_done_ = 0;
  std::set<scheme::Id> answer_;
};

}  // namespace espcks::fuzz
