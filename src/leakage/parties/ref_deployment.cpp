#include "leakage/parties/ref_deployment.hpp"

namespace espcks::audit {

void RefDeployment::exchange(const wire::Message& request, const wire::Message& reply) const {
  record_exchange(sink_, wire::encode(request), wire::encode(reply));
}

template <class Frame>
void RefDeployment::send_list(const auto& list) const {
  wire::send_list<Frame>(list, [this](const Frame& frame) { exchange(frame); });
}

RefDeployment::RefDeployment(scheme::Profile profile, std::size_t capacity, crypto::Random& random,
                             Sink sink, scheme::ref::Watch watch, KeywordBound bound)
    : random_(random),
      sink_(std::move(sink)),
      watch_(std::move(watch)),
      owner_(scheme::ref::setup(
          {random.draw<scheme::VaultId>(), profile, capacity_for(profile, capacity)}, bound,
          server_, random, watch_)) {
  exchange(wire::Setup{owner_.param});
  send_list<wire::Cells>(server_.xtagBF.at(0));
  exchange(wire::Commit{});
}

void RefDeployment::update(std::span<const scheme::Triple> triples) {
  const auto sent = scheme::ref::update(owner_, server_, triples, random_, watch_);
  exchange(wire::Begin{owner_.st.batch, static_cast<std::uint32_t>(sent.entries.size()),
                       static_cast<std::uint32_t>(sent.C.size()), sent.r});
  send_list<wire::Entries>(sent.entries);
  send_list<wire::Counts>(sent.C);
  send_list<wire::Cells>(sent.xtagBF);
  exchange(wire::Commit{});
}

Answer RefDeployment::search(const Words& words) {
  const scheme::Query query(words.begin(), words.end());
  auto result = scheme::ref::search(owner_.param, owner_.sk, query, server_, random_, watch_);
  scheme::ref::SearchMessages& sent = result.second;
  exchange(wire::Hello{owner_.param.vault},
           wire::State{owner_.param, true, owner_.st.batch, server_.TSet.size(),
                       static_cast<std::uint32_t>(server_.C.size()), server_.r});
  exchange(scheme::Tokens{server_.r, sent.T}, scheme::Frequencies{sent.Delta});
  // The plain code counts rows from 1 through the whole search. A frame counts its own from 0.
  const auto send_rows = [&](std::size_t begin, std::size_t end) {
    scheme::Rows rows;
    scheme::Positions positions;
    scheme::Probes probes;
    scheme::Matches matches;
    for (std::size_t j = begin + 1; j <= end; ++j) {
      rows.rows.push_back({sent.saddrList[j], sent.xtokenList[j]});
      positions.vBFind.push_back({sent.f[j], {sent.vBFind[j].begin(), sent.vBFind[j].end()}});
      probes.sBFList.push_back(sent.sBFList[j]);
    }
    for (const auto& [i, match] : sent.sRList) {
      const auto& [j, sval] = match;
      if (j <= begin || j > end) continue;
      matches.sRList.push_back({static_cast<std::uint32_t>(j - begin - 1), sval});
    }
    exchange(rows, positions);
    exchange(probes, matches);
  };
  wire::for_each_frame(sent.saddrList.size(), wire::rows_per_frame(query.size() - 1), send_rows);
  return result.first;
}

}  // namespace espcks::audit
