#pragma once

#include "scheme/party/link.hpp"
#include "scheme/tuned/update.hpp"

/// The owner's messages: Algorithms 1 and 2 over a link, in frames.
namespace espcks::party {

void send_setup(Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
                const scheme::OwnerState& st);

/// `st` is the state that `update` left. Sending the same update again changes nothing.
void send_update(Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
                 const scheme::OwnerState& st, const scheme::Update& update,
                 std::vector<wire::Piece> documents = {}, const Workers& workers = {});

}  // namespace espcks::party
