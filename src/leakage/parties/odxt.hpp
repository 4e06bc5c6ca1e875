#pragma once

#include "scheme/party/link.hpp"
#include "scheme/tuned/search.hpp"
#include "scheme/tuned/update.hpp"

/// The paper's baseline, as the control for audits and benchmarks. It has ESP-CKS's entries and
/// cross-tags, but the server holds the filter in the clear and the user has the counters.
namespace espcks::audit::odxt {

/// In memory, with one connection.
std::unique_ptr<party::Channel> make_server(Workers workers);

void setup(party::Link& link, const scheme::Parameters& param);

void update(party::Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
            scheme::OwnerState& st, std::span<const scheme::Triple> triples,
            const Workers& workers);

std::set<scheme::Id> search(party::Link& link, const scheme::Keys& sk,
                            const scheme::Parameters& param, const scheme::Counters& counters,
                            const scheme::Query& query, crypto::Random& random,
                            const Workers& workers);

}  // namespace espcks::audit::odxt
