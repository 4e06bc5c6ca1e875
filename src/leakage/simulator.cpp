#include "leakage/simulator.hpp"

#include "scheme/party/link.hpp"
#include "scheme/party/session.hpp"
#include "scheme/store/memory_store.hpp"

namespace espcks::audit {
namespace {

using scheme::Cell;
using scheme::Scalar;
using Leakage = CorrectedLeakage;

class Simulator {
 public:
  Simulator(const scheme::Parameters& param, crypto::Random& random, const Workers& workers,
            const Sink& sink)
      : param_(param),
        random_(random),
        workers_(workers),
        link_(recorded(std::make_unique<party::Session>(store_, party::Role::owner, workers), 1,
                       party::Role::owner, sink)) {
    link_.call<wire::Ok>(wire::Setup{param_});
    if (!is_repaired()) send_cells(param_.capacity);
    link_.call<wire::Ok>(wire::Commit{});
  }

  /// Everything in an update is random, so the dummies of R4 are made as the counters are.
  void update(std::uint32_t batch, const Leakage::Update& sizes) {
    std::vector<scheme::Entry> entries;
    entries.reserve(sizes.triples);
    for (std::size_t i = 0; i < sizes.triples; ++i) {
      entries.push_back({random_.draw<scheme::Address>(), random_.draw<scheme::Value>(), scalar()});
    }
    if (is_repaired()) std::ranges::sort(entries, {}, &scheme::Entry::addr);
    std::vector<scheme::Address>& addresses = unused_addresses_[batch];
    addresses.resize(entries.size());
    std::ranges::transform(entries, addresses.begin(), &scheme::Entry::addr);
    auto& [r, ecnts] = states_[batch];
    ecnts = random_.draw_many<scheme::Ecnt>(sizes.counters);
    std::sort(ecnts.begin(), ecnts.end());
    r = random_.draw<scheme::Nonce>();

    const auto triples = static_cast<std::uint32_t>(sizes.triples);
    link_.call<wire::Ok>(wire::Begin{batch, triples, static_cast<std::uint32_t>(ecnts.size()), r});
    link_.send_list<wire::Entries>(entries);
    link_.send_list<wire::Counts>(ecnts);
    send_cells(is_repaired() ? triples : param_.capacity);
    link_.call<wire::Ok>(wire::Commit{});
  }

  void search(const Leakage::Search& search) {
    link_.hello(param_);
    for (const auto& [batch, terms] : search.overtaken) link_.exchange(round_1(batch, terms));
    link_.call<scheme::Frequencies>(round_1(search.after_batch, search.terms));

    const std::size_t per_frame = wire::rows_per_frame(search.terms.size() - 1);
    wire::for_each_frame(search.rows.size(), per_frame, [&](std::size_t begin, std::size_t end) {
      const auto rows = std::span(search.rows).subspan(begin, end - begin);
      link_.call<scheme::Matches>(round_3(rows, link_.call<scheme::Positions>(round_2(rows))));
    });
  }

 private:
  [[nodiscard]] bool is_repaired() const { return param_.profile == scheme::Profile::repaired; }

  Scalar scalar() { return crypto::to_scalar(random_.draw<std::array<std::uint8_t, 64>>()); }

  void send_cells(std::uint32_t triples) {
    const scheme::Position m = scheme::filter_size(triples);
    link_.send_list<wire::Cells>(m, [&](std::size_t begin, std::size_t end) {
      workers_.report("simulating a filter", begin, m);
      return random_.draw_many<Cell>(end - begin);
    });
  }

  template <class Item>
  Item take_any(std::vector<Item>& unused) {
    std::swap(unused[random_.below(unused.size())], unused.back());
    const Item item = unused.back();
    unused.pop_back();
    return item;
  }

  /// A keyword gets a counter of C when it is first searched for.
  scheme::Tokens round_1(std::uint32_t batch, const std::vector<Leakage::Term>& terms) {
    auto& [r, unused_ecnts] = states_[batch];
    scheme::Tokens tokens{.r = r};
    for (const Leakage::Term& term : terms) {
      const auto [known, is_new] = ftokens_.try_emplace(term.label, random_.draw<scheme::FToken>());
      if (is_new && term.is_present) {
        std::ranges::copy(leading<scheme::Prefix>(take_any(unused_ecnts)), known->second.begin());
      }
      tokens.T.push_back(known->second);
    }
    std::sort(tokens.T.begin(), tokens.T.end());
    return tokens;
  }

  /// A row gets an entry of its batch when it is first searched for.
  const scheme::Address& address(const Leakage::Row& row) {
    const auto [known, is_new] = addresses_.try_emplace(row.entry);
    if (is_new) known->second = take_any(unused_addresses_[row.batch]);
    return known->second;
  }

  /// A cross-tag is g^γ for a random γ, so its xtoken is g^(γ/α).
  scheme::Rows round_2(std::span<const Leakage::Row> rows) {
    const auto own_entries = store_.open(param_.vault);
    scheme::Rows request;
    std::vector<Scalar> inverses;
    std::vector<std::vector<Scalar>> gammas(rows.size());
    for (std::size_t j = 0; j < rows.size(); ++j) {
      request.rows.push_back({.saddr = address(rows[j])});
      inverses.push_back(own_entries->find(address(rows[j])).value_or(scheme::Stored{}).alpha);
      for (const Label tag : rows[j].cross_tags) {
        gammas[j].push_back(gammas_.try_emplace(tag, scalar()).first->second);
      }
      random_.shuffle(gammas[j]);
    }
    crypto::invert_all(inverses);
    workers_.for_chunks(rows.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) {
        for (const Scalar& gamma : gammas[j]) {
          request.rows[j].xtokens.push_back(crypto::power_of_g(gamma * inverses[j]));
        }
      }
    });
    return request;
  }

  /// A row that must match gets a probe that the random cells open. Any other gets noise.
  scheme::Probes round_3(std::span<const Leakage::Row> rows, const scheme::Positions& reply) {
    std::vector<scheme::CellPlace> places;
    for (std::size_t j = 0; j < rows.size(); ++j) {
      const auto& [filter, hinds] = reply.vBFind.at(j);
      if (!rows[j].matches) continue;
      for (const scheme::Position l : hinds) places.push_back({filter, l});
    }
    const std::vector<Cell> cells = store_.open(param_.vault)->cells_at(places);
    scheme::Probes request;
    for (std::size_t j = 0, used = 0; j < rows.size(); ++j) {
      scheme::Probe probe{random_.draw<Cell>(), random_.draw<Cell>(), reply.vBFind[j].hinds};
      if (rows[j].matches) {
        probe.d1 = crypto::sym_enc(probe.d0, Cell{});
        for (std::size_t i = 0; i < probe.S.size(); ++i) probe.d0 = masked(probe.d0, cells[used++]);
      }
      request.sBFList.push_back(std::move(probe));
    }
    return request;
  }

  scheme::Parameters param_;
  crypto::Random& random_;
  const Workers& workers_;
  store::MemoryStore store_;
  party::Link link_;

  struct BatchState {
    scheme::Nonce r{};
    std::vector<scheme::Ecnt> unused_ecnts;  // the counters that no keyword has been given yet
  };

  std::map<std::uint32_t, BatchState> states_;
  std::map<std::uint32_t, std::vector<scheme::Address>> unused_addresses_;
  std::map<Label, scheme::FToken> ftokens_;
  std::map<Label, scheme::Address> addresses_;
  std::map<Label, Scalar> gammas_;
};

}  // namespace

void simulate(const scheme::Parameters& param, const CorrectedLeakage& leakage,
              crypto::Random& random, const Workers& workers, const Sink& sink) {
  Simulator simulator(param, random, workers, sink);
  in_order(
      leakage.updates.size(), leakage.searches,
      [&](std::uint32_t batch) { simulator.update(batch, leakage.updates[batch - 1]); },
      [&](std::size_t s) {
        workers.report("simulating", s, leakage.searches.size());
        simulator.search(leakage.searches[s]);
      });
}

}  // namespace espcks::audit
