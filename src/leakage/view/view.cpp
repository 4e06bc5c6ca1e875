#include "leakage/view/view.hpp"

#include <set>

#include "espcks/error.hpp"
#include "scheme/store/spooled_cells.hpp"
#include "scheme/wire/codec.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

template <class Reply, class Message>
auto& reply_as(Message& reply) {
  if (!wire::is<Reply>(reply)) throw Error("this reply does not answer its request");
  return std::get<Reply>(reply);
}

template <class Item>
void append(std::vector<Item>& list, const std::vector<Item>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

std::size_t position_bytes(const wire::Message& message) {
  std::size_t positions = 0;
  if (const auto* reply = std::get_if<scheme::Positions>(&message)) {
    for (const auto& row : reply->vBFind) positions += row.hinds.size();
  } else if (const auto* request = std::get_if<scheme::Probes>(&message)) {
    for (const auto& probe : request->sBFList) positions += probe.S.size();
  }
  return positions * sizeof(scheme::Position);
}

FrameShape shape_of(const wire::Message& message, std::size_t bytes) {
  return {wire::name_of(message), bytes - position_bytes(message)};
}

/// Appends a frame's items to the update. Returns false for a message that carries no list.
bool absorb(SeenUpdate& update, const wire::Message& request) {
  if (const auto* entries = std::get_if<wire::Entries>(&request))
    update.entries.append(entries->entries);
  if (const auto* counts = std::get_if<wire::Counts>(&request)) append(update.ecnts, counts->ecnts);
  if (const auto* cells = std::get_if<wire::Cells>(&request)) update.cells.append(cells->cells);
  if (const auto* bits = std::get_if<wire::Bits>(&request)) append(update.bits, bits->bits);
  if (const auto* pieces = std::get_if<wire::Pieces>(&request))
    append(update.pieces, pieces->pieces);
  return wire::is<wire::Entries, wire::Counts, wire::Cells, wire::Bits, wire::Pieces>(request);
}

/// An attempt that is the start of the committed batch shows nothing more than that batch.
bool is_start_of(const SeenUpdate& attempt, const SeenUpdate& whole) {
  const auto is_prefix = [](const auto& start, const auto& list) {
    return start.size() <= list.size() &&
           wire::to_bytes(start) == wire::to_bytes(wire::slice(list, 0, start.size()));
  };
  return wire::to_bytes(attempt.begin) == wire::to_bytes(whole.begin) &&
         whole.entries.starts_with(attempt.entries) && is_prefix(attempt.ecnts, whole.ecnts) &&
         whole.cells.starts_with(attempt.cells) && is_prefix(attempt.bits, whole.bits) &&
         is_prefix(attempt.pieces, whole.pieces);
}

void mark_matches(std::span<SeenRow> rows, const wire::Message& reply) {
  for (const scheme::Match& match : reply_as<scheme::Matches>(reply).sRList) {
    if (match.row >= rows.size()) throw Error("a match names a row that was not sent");
    rows[match.row].matches = true;
  }
}

}  // namespace

void ViewBuilder::add(const Frame& frame) {
  Connection& connection = connections_[frame.connection];
  if (frame.is_request) {
    on_request(connection, frame);
    return;
  }
  if (connection.request_bytes == 0) throw Error("a reply has no request before it");
  wire::Message reply = wire::decode(frame.bytes);
  if (wire::is<wire::Refusal, wire::State>(reply)) {
    return wire::is<wire::State>(reply) ? on_state(connection) : abandon(connection);
  }
  if (!connection.request) throw Error("the server answered a malformed request");
  const std::size_t request_bytes = std::exchange(connection.request_bytes, 0);
  wire::Message request = std::move(*connection.request);
  if (view_.updates.empty() && !connection.update && !wire::is<wire::Setup>(request)) {
    throw Error("the trace does not start with Setup; record it from before the first update");
  }
  const Shape shape{shape_of(request, request_bytes), shape_of(reply, frame.bytes.size())};
  if (wire::is<scheme::Tokens, scheme::Rows, scheme::Probes, wire::Fetch>(request)) {
    on_search(connection, request, reply);
    SeenSearch* search = wire::is<wire::Fetch>(request) ? nullptr : &search_of(connection);
    if (search != nullptr) add_exchange(shape, search->shape, search->free_frames);
  } else {
    on_update(connection, request, reply);
    SeenUpdate& update = connection.update ? *connection.update : view_.updates.back();
    if (!wire::is<wire::Pieces>(request)) add_exchange(shape, update.shape, update.free_frames);
  }
  if (wire::is<wire::Pieces, wire::Fetch>(request))
    view_.last_free_frames.push_back({wire::name_of(request), request_bytes});
}

void ViewBuilder::add_exchange(const Shape& exchange, Shape& of_step, FreeFrames& free_frames) {
  for (const FreeFrame& frame : std::exchange(view_.last_free_frames, {}))
    free_frames.push_back({frame.type, frame.bytes, of_step.size() / 2});
  append(of_step, exchange);
}

// The server answers with its state to a Hello, to a batch that it has already, and to a round 1
// under an old r. Only the last has content, and that is kept for the search that follows.
void ViewBuilder::on_state(Connection& connection) {
  auto overtaken = std::exchange(connection.overtaken, {});
  auto* tokens = connection.request ? std::get_if<scheme::Tokens>(&*connection.request) : nullptr;
  if (tokens != nullptr) {
    const auto has_r = [&](const SeenUpdate& update) { return update.begin.r == tokens->r; };
    const auto old = std::ranges::find_if(view_.updates, has_r);
    if (old != view_.updates.end()) {
      overtaken.push_back({old->begin.batch, std::move(tokens->T)});
      connection.request_bytes = 0;
    }
  }
  // A Hello between rounds 1 and 2 does not end the search.
  const bool awaits_rows = connection.search && !search_of(connection).ftokens.empty() &&
                           search_of(connection).rows.empty();
  const auto search = awaits_rows ? connection.search : std::nullopt;
  abandon(connection);
  connection = {.search = search, .overtaken = std::move(overtaken)};
}

// Ends whatever the connection was doing. The server has still seen its last request. An unfinished
// batch is kept, to be compared with the committed one. Any other content is reported, since no
// check will look at it.
void ViewBuilder::abandon(Connection& connection) {
  const std::optional<wire::Message>& request = connection.request;
  const auto is_examined = [&](const wire::Message& message) {
    const bool has_no_content = wire::is<wire::Hello, wire::Begin, wire::Commit>(message);
    return has_no_content || (connection.update && absorb(*connection.update, message));
  };
  const bool is_harmless = connection.request_bytes == 0 || (request && is_examined(*request));
  if (!is_harmless || !connection.overtaken.empty()) {
    note(view_.violations, FindingKind::history_mismatch, Phase::search,
         [] { return "a request was refused, or never answered, and is not examined"; });
  }
  if (request && connection.request_bytes != 0)
    view_.last_free_frames.push_back({wire::name_of(*request), connection.request_bytes});
  if (connection.update) attempts_.push_back(std::move(*connection.update));
  connection = {};
}

void ViewBuilder::on_request(Connection& connection, const Frame& frame) {
  if (connection.request_bytes != 0) throw Error("a request follows one that has no reply");
  connection.request_bytes = std::max<std::size_t>(frame.bytes.size(), 1);
  try {
    connection.request = wire::decode(frame.bytes);
  } catch (const Error&) {
    connection.request.reset();  // a server records what it is sent, and then refuses it
    return;
  }
  // Entries count as seen even if their batch is never committed.
  const auto* sent = std::get_if<wire::Entries>(&*connection.request);
  if (sent != nullptr && connection.update) remember(sent->entries, connection.update->begin.batch);
}

void ViewBuilder::remember(const std::vector<scheme::Entry>& entries, std::uint32_t batch) {
  std::vector<store::EntryRecord> fresh;
  std::unordered_map<scheme::Address, scheme::Entry, LeadingBytesHash> in_frame;
  for (const scheme::Entry& entry : entries) {
    const auto old = entries_.find(entry.addr);
    const auto [place, is_first] = in_frame.try_emplace(entry.addr, old ? old->entry : entry);
    if (is_first && !old) fresh.push_back({entry, batch});
    const scheme::Entry& first = place->second;
    if (first.val == entry.val && first.alpha == entry.alpha) continue;
    const auto shown = [](const scheme::Entry& sent) {
      return concat(to_hex(sent.val), " ", short_hex(sent.alpha));
    };
    note(
        view_.violations, FindingKind::protocol_violation, Phase::update,
        [&] { return concat("batch ", batch, " sends an address again with another value"); },
        [&] {
          return Contrast{concat("val and alpha, at the address ", short_hex(entry.addr), "."),
                          {"Sent again", shown(entry)},
                          {"First sent", shown(first)}};
        });
  }
  entries_.append(fresh);
}

void ViewBuilder::on_update(Connection& connection, wire::Message& request,
                            const wire::Message& reply) {
  reply_as<wire::Ok>(reply);
  connection.search.reset();
  if (const auto* setup = std::get_if<wire::Setup>(&request)) {
    if (!view_.updates.empty()) throw Error("a second Setup: audit each side of a rebuild apart");
    if (setup->param.capacity > wire::kMaxTriples) throw Error("the capacity is past the limit");
    view_.param = setup->param;
    connection.update = start_update({});
    return;
  }
  if (const auto* begin = std::get_if<wire::Begin>(&request)) {
    connection.update = start_update(*begin);
    return;
  }
  if (!connection.update) throw Error("this message is outside any batch");
  SeenUpdate& update = *connection.update;
  if (absorb(update, request)) return;
  if (!wire::is<wire::Commit>(request) || update.begin.batch != view_.updates.size()) {
    throw Error("this message is out of place in its batch");
  }
  view_.updates.push_back(std::move(update));
  connection.update.reset();
}

SeenUpdate ViewBuilder::start_update(const wire::Begin& begin) const {
  return {begin, SpooledList<scheme::Entry>(spool_), SpooledList<scheme::Cell>(spool_)};
}

SeenSearch& ViewBuilder::start_search(Connection& connection) {
  if (view_.updates.empty()) throw Error("a search comes before Setup has ended");
  connection.search = view_.searches.size();
  connection.first_row = 0;
  const auto batch = static_cast<std::uint32_t>(view_.updates.size() - 1);
  return view_.searches.emplace_back(SeenSearch{batch, std::exchange(connection.overtaken, {})});
}

SeenSearch& ViewBuilder::search_of(const Connection& connection) {
  if (!connection.search) throw Error("this message is outside any search");
  return view_.searches[*connection.search];
}

void ViewBuilder::on_search(Connection& connection, wire::Message& request, wire::Message& reply) {
  if (auto* tokens = std::get_if<scheme::Tokens>(&request)) {
    SeenSearch& search = start_search(connection);
    search.ftokens = std::move(tokens->T);
    search.found = std::move(reply_as<scheme::Frequencies>(reply).Delta);
  } else if (auto* rows = std::get_if<scheme::Rows>(&request)) {
    on_rows(connection, *rows, reply);
  } else if (auto* probes = std::get_if<scheme::Probes>(&request)) {
    on_probes(connection, *probes, reply);
  } else {
    for (const wire::Piece& piece : reply_as<wire::Pieces>(reply).pieces) {
      search_of(connection).fetched.push_back(piece.name);
    }
  }
}

void ViewBuilder::on_rows(Connection& connection, scheme::Rows& request, wire::Message& reply) {
  SeenSearch& search = connection.search ? search_of(connection) : start_search(connection);
  connection.first_row = search.rows.size();
  for (scheme::Row& row : request.rows) {
    const auto found = entries_.find(row.saddr);
    if (!found) throw Error("a row's address is in no earlier batch");
    const auto& [entry, batch] = *found;
    search.rows.push_back({row.saddr, batch, entry.val, entry.alpha, std::move(row.xtokens)});
  }
  const auto rows = std::span(search.rows).subspan(connection.first_row);
  auto* positions = std::get_if<scheme::Positions>(&reply);
  if (positions == nullptr) {
    mark_matches(rows, reply);  // a server that holds the filter in the clear needs no round 3
    return;
  }
  if (positions->vBFind.size() != rows.size()) throw Error("the reply is for other rows");
  for (std::size_t j = 0; j < rows.size(); ++j) rows[j].positions = std::move(positions->vBFind[j]);
}

void ViewBuilder::on_probes(Connection& connection, scheme::Probes& request,
                            const wire::Message& reply) {
  const auto rows = std::span(search_of(connection).rows).subspan(connection.first_row);
  if (request.sBFList.size() != rows.size()) throw Error("round 3 is for other rows than round 2");
  for (std::size_t j = 0; j < rows.size(); ++j) {
    SeenRow& row = rows[j];
    const scheme::Probe& probe = request.sBFList[j];
    row.probe = {probe.d0, probe.d1, {}};
    if (probe.S != std::exchange(row.positions.hinds, {})) {
      note(view_.violations, FindingKind::protocol_violation, Phase::search,
           [] { return "round 3 tests other positions than round 2 returned"; });
    }
  }
  open_probes(rows, request.sBFList);
  mark_matches(rows, reply);
}

// Repeats the server's part of SHVE.Query: K_0' is d0 XOR the cells at the probe's positions.
void ViewBuilder::open_probes(std::span<SeenRow> rows,
                              const std::vector<scheme::Probe>& probes) const {
  std::vector<scheme::CellPlace> places;
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (const scheme::Position l : probes[j].S) places.push_back({rows[j].positions.filter, l});
  }
  const auto cells = store::gather_cells(places, [&](std::uint32_t filter) -> const auto& {
    if (filter >= view_.updates.size()) throw Error("a row names a filter that was never sent");
    // Filter 0 is the one that every update rewrites.
    return (filter == 0 ? view_.updates.back() : view_.updates[filter]).cells;
  });
  for (std::size_t j = 0, used = 0; j < rows.size(); ++j) {
    const scheme::Probe& probe = probes[j];
    rows[j].opened =
        scheme::shve::recover_key(probe, std::span(cells).subspan(used, probe.S.size()));
    used += probe.S.size();
  }
}

View ViewBuilder::finish(const Workers& workers, const View& with_same_keys) {
  if (view_.updates.empty()) throw Error("the trace holds no finished Setup");
  entries_ = store::EntryTable(spool_);
  for (auto& [number, connection] : connections_) abandon(connection);
  note_uncommitted_attempts();
  compute_cross_tags(workers, with_same_keys);
  return std::move(view_);
}

void ViewBuilder::note_uncommitted_attempts() {
  for (const SeenUpdate& attempt : std::exchange(attempts_, {})) {
    const std::uint32_t batch = attempt.begin.batch;
    if (batch < view_.updates.size() && is_start_of(attempt, view_.updates[batch])) continue;
    note(view_.violations, FindingKind::protocol_violation, Phase::update, [&] {
      return concat("an attempt at batch ", batch, " has content that was never committed");
    });
  }
}

// A cross-tag is xtoken^alpha, as the server computes it in line 27 of Algorithm 3.
void ViewBuilder::compute_cross_tags(const Workers& workers, const View& with_same_keys) {
  std::vector<SeenRow*> to_compute;
  for (std::size_t s = 0; s < view_.searches.size(); ++s) {
    std::span<const SeenRow> known;
    if (s < with_same_keys.searches.size()) known = with_same_keys.searches[s].rows;
    for (std::size_t j = 0; j < view_.searches[s].rows.size(); ++j) {
      SeenRow& row = view_.searches[s].rows[j];
      if (j < known.size() && known[j].alpha == row.alpha && known[j].xtokens == row.xtokens) {
        row.xtags = known[j].xtags;
      } else {
        to_compute.push_back(&row);
      }
    }
  }
  const auto compute = [&](std::size_t begin, std::size_t end) {
    for (SeenRow* row : std::span(to_compute).subspan(begin, end - begin)) {
      for (const auto& xtoken : row->xtokens)
        row->xtags.push_back(crypto::power(xtoken, row->alpha));
    }
  };
  workers.for_chunks(to_compute.size(), compute, "observing");
}

std::map<scheme::Address, std::size_t> upload_indices_of_rows(const View& view) {
  std::set<scheme::Address> rows;
  for (const SeenSearch& search : view.searches) {
    for (const SeenRow& row : search.rows) rows.insert(row.saddr);
  }
  std::map<scheme::Address, std::size_t> positions;
  for (const SeenUpdate& update : view.updates) {
    update.entries.for_each_slice([&](std::size_t begin, const std::vector<scheme::Entry>& some) {
      for (std::size_t i = 0; i < some.size(); ++i) {
        if (rows.contains(some[i].addr)) positions[some[i].addr] = begin + i;
      }
    });
  }
  return positions;
}

}  // namespace espcks::audit
