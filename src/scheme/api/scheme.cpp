#include "espcks/scheme.hpp"

#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "scheme/party/user.hpp"
#include "scheme/party/versions.hpp"
#include "scheme/store/memory_store.hpp"
#include "support/text.hpp"

namespace espcks {
namespace {

using Documents = std::map<std::string, party::Version>;

class TappedServer final : public party::Channel {
 public:
  explicit TappedServer(Tap tap) : tap_(std::move(tap)) {}

  Bytes exchange(ByteView request) override {
    Bytes reply = session_.exchange(request);
    if (tap_) tap_(request, reply);
    return reply;
  }

 private:
  Tap tap_;
  store::MemoryStore store_;
  party::Session session_{store_, party::Role::owner};
};

void require_short(const std::string& text) {
  if (text.size() > UINT16_MAX) throw Error("an id or a keyword is past the limit of 65535 bytes");
}

}  // namespace

struct Scheme::Parties {
  explicit Parties(const Options& options)
      : seeded(options.seed ? std::make_unique<crypto::SeededRandom>(*options.seed) : nullptr),
        link(std::make_unique<TappedServer>(options.tap)) {}

  scheme::Id new_id(const std::string& name) {
    return names.emplace(random.draw<scheme::Id>(), name).first->first;
  }

  std::vector<scheme::Triple> as_written(const std::vector<Triple>& L) {
    std::vector<scheme::Triple> batch;
    for (const auto& [op, name, w] : L) {
      if (!documents.contains(name)) documents[name].id = new_id(name);
      batch.push_back({op == Op::add ? scheme::Op::add : scheme::Op::del, documents[name].id, w});
    }
    return batch;
  }

  /// `changed` gets the documents as they will be once the batch is sent.
  std::vector<scheme::Triple> versioned(const std::vector<Triple>& L, Documents& changed) {
    std::vector<std::string> by_first_mention;
    std::map<std::string, std::set<std::string>> words;
    for (const auto& [op, name, w] : L) {
      const std::vector<std::string>& old = documents[name].keywords;
      if (words.try_emplace(name, old.begin(), old.end()).second) by_first_mention.push_back(name);
      if (op == Op::add) words[name].insert(w);
      if (op == Op::del) words[name].erase(w);
    }
    std::vector<scheme::Triple> batch;
    for (const std::string& name : by_first_mention) {
      if (std::ranges::equal(words[name], documents[name].keywords)) continue;
      changed[name] = {new_id(name), {words[name].begin(), words[name].end()}};
      party::append_change(batch, documents[name], changed[name]);  // [R2]
    }
    return batch;
  }

  static Parties& ready(const std::unique_ptr<Parties>& parties) {
    if (!parties) throw Error("this Scheme has been moved from");
    if (parties->is_in_mid_protocol) {
      throw Error(
          "an earlier call on this Scheme has not ended, as when its Tap throws, so its parties "
          "may be out of step; set up a new one");
    }
    return *parties;
  }

  [[nodiscard]] bool is_repaired() const { return param.profile == scheme::Profile::repaired; }

  std::unique_ptr<crypto::Random> seeded;
  crypto::Random& random = seeded ? *seeded : crypto::system_random();
  party::Link link;
  scheme::Parameters param;
  scheme::Keys sk;
  scheme::OwnerState st;
  Documents documents;
  std::map<scheme::Id, std::string> names;
  bool is_in_mid_protocol = false;  // an exception leaves it set
};

Scheme Scheme::setup(const Options& options) {
  auto p = std::make_unique<Parties>(options);
  p->param = {.vault = p->random.draw<scheme::VaultId>()};
  if (options.profile == Profile::paper) {
    if (options.pad_counters) throw Error("pad_counters is an option of the profile `repaired`");
    if (options.capacity > wire::kMaxTriples) {
      throw Error(concat("the capacity is past the limit of ", wire::kMaxTriples, " triples"));
    }
    p->param = {p->param.vault, scheme::Profile::paper, options.capacity};
  }
  p->sk = scheme::setup_keys(p->random);
  p->st = scheme::setup_state(p->param, options.pad_counters);
  party::send_setup(p->link, p->sk, p->param, p->st);
  return Scheme(std::move(p));
}

void Scheme::update(const std::vector<Triple>& L) {
  Parties& p = Parties::ready(parties_);
  for (const Triple& triple : L) {
    require_short(triple.id);
    require_short(triple.w);
  }
  Documents changed;
  const std::vector<scheme::Triple> batch =
      p.is_repaired() ? p.versioned(L, changed) : p.as_written(L);
  const std::size_t room = p.is_repaired() ? wire::kMaxTriples : p.param.capacity - p.st.triples;
  if (batch.size() > room) {
    throw Error(concat("the update has ", counted(batch.size(), "triple"), " and ",
                       p.is_repaired() ? "a batch" : "the capacity", " has room for ", room));
  }
  scheme::require_within_bound(p.st, batch);
  p.is_in_mid_protocol = true;
  const scheme::Nonce r = scheme::draw_nonce(p.random);
  const scheme::Update sent = scheme::update(p.sk, p.param, p.st, batch, r, {});
  party::send_update(p.link, p.sk, p.param, p.st, sent);
  for (auto& [name, version] : changed) p.documents[name] = std::move(version);
  p.is_in_mid_protocol = false;
}

std::set<std::string> Scheme::search(const std::vector<std::string>& Q) {
  Parties& p = Parties::ready(parties_);
  const scheme::Query query(Q.begin(), Q.end());
  party::require_searchable(query);
  std::ranges::for_each(query, require_short);
  p.is_in_mid_protocol = true;
  wire::State state = p.link.hello(p.param);
  std::set<std::string> answer;
  for (const scheme::Id& id : party::search(p.link, p.sk, state, query, p.random)) {
    answer.insert(p.names.at(id));
  }
  p.is_in_mid_protocol = false;
  return answer;
}

Scheme::Scheme(std::unique_ptr<Parties> parties) : parties_(std::move(parties)) {}
Scheme::Scheme(Scheme&&) noexcept = default;
Scheme& Scheme::operator=(Scheme&&) noexcept = default;
Scheme::~Scheme() = default;

}  // namespace espcks
