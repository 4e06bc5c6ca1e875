#include "leakage/parties/odxt.hpp"

#include "scheme/party/user.hpp"
#include "scheme/store/memory_store.hpp"

namespace espcks::audit::odxt {
namespace {

class Server final : public party::Channel {
 public:
  explicit Server(Workers workers) : workers_(std::move(workers)) {}

  Bytes exchange(ByteView request) override {
    try {
      return wire::encode(
          std::visit([&](const auto& m) { return handle(m); }, wire::decode(request)));
    } catch (const Error& error) {
      return wire::encode(wire::Refusal{.text = error.what()});
    }
  }

 private:
  wire::Message handle(const wire::Hello& /*hello*/) { return state_; }

  wire::Message handle(const wire::Setup& setup) {
    if (setup.param.capacity > wire::kMaxTriples) throw Error("the capacity is past the limit");
    state_ = {.param = setup.param, .in_service = true};
    filter_ = scheme::BloomFilter(scheme::filter_size(setup.param.capacity));
    database_->begin_write();
    return wire::Ok{};
  }

  wire::Message handle(const wire::Begin& begin) {
    state_.batch = begin.batch;
    state_.entries += begin.triples;
    filter_bytes_received_ = 0;
    database_->begin_write();
    return wire::Ok{};
  }

  wire::Message handle(const wire::Entries& frame) {
    scheme::store_entries(*database_, frame.entries, state_.batch);
    return wire::Ok{};
  }

  wire::Message handle(const wire::Bits& frame) {
    if (filter_bytes_received_ + frame.bits.size() > filter_.bytes().size()) {
      throw Error("the filter is larger than its capacity allows");
    }
    std::ranges::copy(frame.bits, filter_.bytes().subspan(filter_bytes_received_).begin());
    filter_bytes_received_ += frame.bits.size();
    return wire::Ok{};
  }

  wire::Message handle(const wire::Commit& /*commit*/) {
    database_->commit(state_);
    return wire::Ok{};
  }

  wire::Message handle(const scheme::Rows& request) {
    if (filter_.size() == 0) throw Error("there has been no Setup");
    const std::vector<scheme::Stored> stored = scheme::look_up(*database_, request);
    std::vector<std::size_t> missing(stored.size());
    workers_.for_chunks(stored.size(), [&](std::size_t begin, std::size_t end) {
      // No early exit: the paper charges ODXT for every cross-tag.
      for (std::size_t j = begin; j < end; ++j) {
        for (const scheme::Point& xtoken : request.rows[j].xtokens) {
          if (!filter_.contains(crypto::power(xtoken, stored[j].alpha))) ++missing[j];
        }
      }
    });
    scheme::Matches matches;
    for (std::uint32_t j = 0; j < stored.size(); ++j) {
      if (missing[j] == 0) matches.sRList.push_back({j, stored[j].val});
    }
    return matches;
  }

  static wire::Message handle(const auto& /*other*/) { throw Error("ODXT has no such request"); }

  Workers workers_;
  store::MemoryStore store_;
  std::unique_ptr<store::Database> database_ = store_.create({});
  wire::State state_;
  scheme::BloomFilter filter_;
  std::size_t filter_bytes_received_ = 0;
};

}  // namespace

std::unique_ptr<party::Channel> make_server(Workers workers) {
  return std::make_unique<Server>(std::move(workers));
}

void setup(party::Link& link, const scheme::Parameters& param) {
  link.call<wire::Ok>(wire::Setup{param});
  link.call<wire::Ok>(wire::Commit{});
}

void update(party::Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
            scheme::OwnerState& st, std::span<const scheme::Triple> triples,
            const Workers& workers) {
  const auto entries = scheme::index_triples(sk, param, st, triples, workers);
  link.call<wire::Ok>(wire::Begin{st.batch, static_cast<std::uint32_t>(entries.size())});
  link.send_list<wire::Entries>(entries);
  const ByteView bits = st.BF.bytes();
  link.send_list<wire::Bits>(Bytes(bits.begin(), bits.end()));
  link.call<wire::Ok>(wire::Commit{});
}

std::set<scheme::Id> search(party::Link& link, const scheme::Keys& sk,
                            const scheme::Parameters& param, const scheme::Counters& counters,
                            const scheme::Query& query, crypto::Random& random,
                            const Workers& workers) {
  party::require_searchable(query);
  const auto count = [&](const auto& w) { return counters.contains(w) ? counters.at(w) : 0; };
  const scheme::Keyword& rarest = *std::ranges::min_element(query, {}, count);
  const scheme::Plan plan = scheme::plan_search(query, {rarest, count(rarest)});

  std::set<scheme::Id> answer;
  const auto ask = [&](std::size_t begin, std::size_t end) {
    const scheme::RowRange range{.first = begin + 1, .size = end - begin};
    const auto rows = scheme::round_2(scheme::make_rows(sk, plan, range, workers), random);
    scheme::apply_matches(sk, plan, range, link.call<scheme::Matches>(rows), answer);
  };
  // With no round 1, a Hello and at least one frame are what mark a search in a trace.
  link.hello(param);
  if (plan.s_term.cnt == 0) ask(0, 0);
  wire::for_each_frame(plan.s_term.cnt, wire::rows_per_frame(plan.x_terms.size()), ask);
  return answer;
}

}  // namespace espcks::audit::odxt
