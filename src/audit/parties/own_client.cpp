#include "audit/parties/own_client.hpp"

#include "audit/parties/odxt.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/user.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

class ServeChannel final : public party::Channel {
 public:
  explicit ServeChannel(Serve serve) : serve_(std::move(serve)) {}
  Bytes exchange(ByteView request) override { return serve_(request); }

 private:
  Serve serve_;
};

}  // namespace

std::uint32_t capacity_for(scheme::Profile profile, std::size_t triples) {
  if (profile == scheme::Profile::repaired) return 0;
  if (triples > wire::kMaxTriples) {
    throw Error(concat("this profile holds at most ", wire::kMaxTriples, " triples"));
  }
  return static_cast<std::uint32_t>(triples);
}

OwnClient::OwnClient(Serve server, crypto::Random& random, Workers workers)
    : link_(std::make_unique<ServeChannel>(std::move(server))),
      random_(random),
      workers_(std::move(workers)) {}

ReportedKeys OwnClient::setup(scheme::Profile profile, std::uint32_t capacity) {
  param_ = {random_.draw<scheme::VaultId>(), profile, capacity};
  sk_ = scheme::setup_keys(random_);
  st_ = scheme::setup_state(param_);
  if (is_baseline()) {
    odxt::setup(link_, param_);
  } else {
    party::send_setup(link_, sk_, param_, st_);
  }
  return {};
}

void OwnClient::update(std::span<const scheme::Triple> triples) {
  if (is_baseline()) return odxt::update(link_, sk_, param_, st_, triples, workers_);
  const scheme::Nonce r = scheme::draw_nonce(random_);
  const scheme::Update update = scheme::update(sk_, param_, st_, triples, r, workers_);
  party::send_update(link_, sk_, param_, st_, update, {}, workers_);
}

std::set<scheme::Id> OwnClient::matching_ids(const scheme::Query& query) {
  if (is_baseline()) return odxt::search(link_, sk_, param_, st_.Cnt, query, random_, workers_);
  wire::State state = link_.hello(param_);  // the user has the keys, and nothing of st_
  return party::search(link_, sk_, state, query, random_, workers_);
}

ReportedIds OwnClient::search(const std::vector<std::string>& words) {
  ReportedIds answer;
  for (const scheme::Id& id : matching_ids({words.begin(), words.end()})) {
    answer.emplace(id.begin(), id.end());
  }
  return answer;
}

}  // namespace espcks::audit
