#include "tests/helpers/parties.hpp"

namespace espcks::testing {

Parties::Parties(scheme::Profile profile, std::uint32_t capacity)
    : param{random.draw<scheme::VaultId>(), profile,
            profile == scheme::Profile::repaired ? 0 : capacity},
      sk(scheme::setup_keys(random)),
      st(scheme::setup_state(param)),
      link(std::make_unique<party::Session>(store, party::Role::owner)) {
  party::send_setup(link, sk, param, st);
}

scheme::Update Parties::prepare(const std::vector<scheme::Triple>& triples) {
  return scheme::update(sk, param, st, triples, scheme::draw_nonce(random), Workers());
}

scheme::Update Parties::update(const std::vector<scheme::Triple>& triples) {
  scheme::Update update = prepare(triples);
  party::send_update(link, sk, param, st, update);
  return update;
}

std::set<scheme::Id> Parties::search(const scheme::Query& query) {
  party::Link user = connect(party::Role::user);
  wire::State state = user.hello(param);
  return party::search(user, sk, state, query, random);
}

party::Link Parties::connect(party::Role role) {
  party::Link connection(std::make_unique<party::Session>(store, role));
  connection.hello(param);
  return connection;
}

}  // namespace espcks::testing
