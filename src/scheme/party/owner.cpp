#include "scheme/party/owner.hpp"

namespace espcks::party {
namespace {

void send_filter(Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
                 const scheme::OwnerState& st, const Workers& workers) {
  link.send_list<wire::Cells>(st.BF.size(), [&](std::size_t begin, std::size_t end) {
    workers.report("storing the filter", begin, st.BF.size());
    return scheme::encrypt_filter(sk, param, st, static_cast<scheme::Position>(begin),
                                  static_cast<scheme::Position>(end));
  });
}

void send_entries(Link& link, const std::vector<scheme::Entry>& entries, const Workers& workers) {
  link.send_list<wire::Entries>(entries.size(), [&](std::size_t begin, std::size_t end) {
    workers.report("storing entries", begin, entries.size());
    return wire::slice(entries, begin, end);
  });
}

void send_documents(Link& link, std::vector<wire::Piece> pieces) {
  // Ids are random, so this order shows nothing of the order in which documents were added.
  std::ranges::sort(pieces, {}, &wire::Piece::name);
  wire::Pieces frame;
  std::size_t bytes = 0;
  for (wire::Piece& piece : pieces) {
    if (frame.pieces.size() == wire::kPiecesPerFrame ||
        bytes + piece.bytes.size() > wire::kPieceBytesPerFrame) {
      link.call<wire::Ok>(std::exchange(frame, {}));
      bytes = 0;
    }
    bytes += piece.bytes.size();
    frame.pieces.push_back(std::move(piece));
  }
  if (!frame.pieces.empty()) link.call<wire::Ok>(std::move(frame));
}

}  // namespace

void send_setup(Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
                const scheme::OwnerState& st) {
  link.call<wire::Ok>(wire::Setup{param});  // [A1.11]
  send_filter(link, sk, param, st, Workers());
  link.call<wire::Ok>(wire::Commit{});
}

void send_update(Link& link, const scheme::Keys& sk, const scheme::Parameters& param,
                 const scheme::OwnerState& st, const scheme::Update& update,
                 std::vector<wire::Piece> documents, const Workers& workers) {
  wire::Message reply =
      link.exchange(wire::Begin{.batch = st.batch,
                                .triples = static_cast<std::uint32_t>(update.entries.size()),
                                .keywords = static_cast<std::uint32_t>(update.C.size()),
                                .r = update.r});
  const auto* done = std::get_if<wire::State>(&reply);
  if (done != nullptr && done->batch == st.batch && done->r == update.r) return;
  Link::expect<wire::Ok>(std::move(reply));

  send_entries(link, update.entries, workers);  // [A2.26]
  link.send_list<wire::Counts>(update.C);
  send_documents(link, std::move(documents));
  send_filter(link, sk, param, st, workers);
  link.call<wire::Ok>(wire::Commit{});
}

}  // namespace espcks::party
