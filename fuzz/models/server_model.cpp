#include "fuzz/models/server_model.hpp"

#include "fuzz/fuzz.hpp"
#include "fuzz/models/grammar.hpp"
#include "scheme/blocks/bloom.hpp"

namespace espcks::fuzz {
namespace {

using namespace espcks::scheme;
using namespace espcks::wire;

constexpr std::uint32_t kMostTriples = 16'777'216;

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

std::size_t cells_for(std::uint64_t triples) {
  return (288 * std::max<std::uint64_t>(triples, 64) + 9) / 10;
}

}  // namespace

ServerModel::ServerModel(std::span<const party::Role> roles) {
  for (const party::Role role : roles) connections_.push_back({role});
}

bool ServerModel::is_unspecified(std::size_t connection, ByteView request) const {
  return connections_[connection].needs_hello && is_one_of(type_name(request), {"Begin", "Switch"});
}

bool ServerModel::would_wait(std::size_t connection, ByteView request) const {
  const Connection& c = connections_[connection];
  const std::string_view name = grammar::name_if_valid(request);
  if (name != "Begin" && name != "Switch") return false;
  const auto index = name == "Begin" ? c.index : find(std::get<Switch>(decode(request)).from);
  return std::ranges::any_of(connections_, [&](const Connection& other) {
    return &other != &c && other.batch && other.index == index;
  });
}

bool ServerModel::allows(std::size_t connection, ByteView request, std::span<const Bytes> replies) {
  Connection& c = connections_[connection];
  const std::string_view name = grammar::name_if_valid(request);
  const bool selects = name == "Hello" || name == "Setup";
  bool is_free = c.needs_hello && !selects && !name.empty();
  faults_.clear();
  Message expected;
  if (fault_if(name.empty()) && !is_free) {
    const Message message = decode(request);
    check_place(c, name);
    // A second fault may be the one that the real server sees.
    if (!faults_.empty() && !is_one_of(name, {"Entries", "Counts", "Cells", "Pieces", "Commit"}))
      faults_.insert(c.batch && name == "Hello" ? Reason::other_vault : Reason::failed);
    const auto* probes = std::get_if<Probes>(&message);
    is_free = faults_.empty() && probes != nullptr && !c.rows &&
              (c.has_had_rows || probes->sBFList.empty());
    if (faults_.empty())
      expected = std::visit([&](const auto& m) { return answer(c, m); }, message);
  }
  const bool is_refused = is_free ? type_name(replies.front()) == "Refusal" : !faults_.empty();
  if (is_refused) c.batch.reset();
  if (is_refused || name != "Rows") c.rows.reset();
  c.has_had_rows = !is_refused && (c.has_had_rows || name == "Rows");
  if (name == "Hello" || (selects && !is_refused)) c.needs_hello = is_refused;
  return is_free || std::ranges::all_of(replies, [&](const Bytes& reply) {
           if (!is_refused) return reply == encode(expected);
           return grammar::name_if_valid(reply) == "Refusal" &&
                  faults_.contains(static_cast<Reason>(reply[2]));
         });
}

bool ServerModel::fault_if(bool is_fault, Reason reason) {
  if (is_fault) faults_.insert(reason);
  return faults_.empty();
}

void ServerModel::check_place(const Connection& c, std::string_view name) {
  const bool is_owner = c.role == party::Role::owner;
  const bool is_list = is_one_of(name, {"Entries", "Counts", "Cells", "Pieces"});
  fault_if(!is_owner && !is_one_of(name, {"Hello", "Tokens", "Rows", "Probes", "Fetch"}),
           Reason::forbidden);
  fault_if((is_list || name == "Commit") != c.batch.has_value());
  if (is_list || name == "Hello" || name == "Setup") return;
  fault_if(!c.index || (!c.index->is_set_up && !c.batch));
  fault_if(c.index && c.index->is_dropped, Reason::other_vault);
  fault_if(c.index && c.index->is_dropped && is_owner, Reason::stale_owner);
}

std::shared_ptr<ServerModel::Index> ServerModel::find(const VaultId& vault) const {
  for (const auto& index : {in_service_, successor_}) {
    if (index && index->state.param.vault == vault) return index;
  }
  return nullptr;
}

void ServerModel::drop_successor() {
  if (successor_) std::exchange(successor_, nullptr)->is_dropped = true;
}

Message ServerModel::answer(Connection& c, const Hello& hello) {
  c.index = find(hello.vault);
  if (!fault_if(!c.index, Reason::other_vault)) return {};
  fault_if(!c.index->is_set_up);
  fault_if(!c.index->is_set_up || (c.role != party::Role::owner && c.index != in_service_),
           Reason::other_vault);
  return c.index->state;
}

Message ServerModel::answer(Connection& c, const Setup& setup) {
  const auto& [vault, profile, capacity] = setup.param;
  fault_if(profile == Profile::odxt || capacity > (profile == Profile::paper ? kMostTriples : 0));
  if (!fault_if(in_service_ && in_service_ == find(vault))) return {};
  drop_successor();
  c.index = successor_ = std::make_shared<Index>();
  c.index->state.param = setup.param;
  c.batch =
      Batch{{}, c.index->state, 0, {0, 0, profile == Profile::paper ? cells_for(capacity) : 0}};
  return Ok{};
}

Message ServerModel::answer(Connection& c, const Begin& begin) {
  State& state = c.index->state;
  if (begin.batch == state.batch && begin.r == state.r) return state;
  const bool is_paper = state.param.profile == Profile::paper;
  const std::uint64_t entries = state.entries + begin.triples;
  fault_if(begin.batch != state.batch + 1 || (state.claimed && state.claim != begin.r),
           Reason::stale_owner);
  fault_if(begin.triples > kMostTriples || begin.keywords > entries);
  if (!fault_if(is_paper && entries > state.param.capacity)) return {};
  if (!state.claimed && state.in_service) drop_successor();
  state.claimed = true;
  state.claim = begin.r;
  const std::size_t cells = cells_for(is_paper ? state.param.capacity : begin.triples);
  c.batch = Batch{{},
                  {state.param, false, begin.batch, entries, begin.keywords, begin.r},
                  is_paper ? 0 : begin.batch,
                  {begin.triples, begin.keywords, cells}};
  return Ok{};
}

void ServerModel::take_items(Batch& batch, std::size_t list, std::size_t count) {
  if (fault_if(count > batch.missing.at(list))) batch.missing.at(list) -= count;
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): `check_place` has seen that there is a batch.
Message ServerModel::answer(Connection& c, const Entries& frame) {
  take_items(*c.batch, 0, frame.entries.size());
  for (const Entry& entry : frame.entries) c.batch->rows[entry.addr] = {entry, c.batch->filter};
  return Ok{};
}

Message ServerModel::answer(Connection& c, const Counts& frame) {
  take_items(*c.batch, 1, frame.ecnts.size());
  for (const Ecnt& ecnt : frame.ecnts) {
    fault_if(!c.batch->C.empty() && leading<Prefix>(c.batch->C.back()) >= leading<Prefix>(ecnt));
    c.batch->C.push_back(ecnt);
  }
  return Ok{};
}

Message ServerModel::answer(Connection& c, const Cells& frame) {
  take_items(*c.batch, 2, frame.cells.size());
  std::vector<Cell>& cells = c.batch->filters[c.batch->filter];
  cells.insert(cells.end(), frame.cells.begin(), frame.cells.end());
  return Ok{};
}

Message ServerModel::answer(Connection& c, const Pieces& frame) {
  for (const Piece& piece : frame.pieces) {
    fault_if(piece.bytes.size() > 262'144);
    c.batch->pieces[piece.name] = piece;
  }
  return Ok{};
}

Message ServerModel::answer(Connection& c, const Commit& /*commit*/) {
  Batch& batch = *c.batch;
  Index& index = *c.index;
  fault_if(index.is_set_up && index.state.batch + 1 != batch.state.batch);  // another came first
  if (!fault_if(batch.missing != std::array<std::size_t, 3>{})) return {};
  for (auto& [addr, row] : batch.rows) index.rows[addr] = row;
  for (auto& [name, piece] : batch.pieces) index.pieces[name] = std::move(piece);
  index.filters[batch.filter] = std::move(batch.filters[batch.filter]);
  index.C = std::move(batch.C);
  index.state = batch.state;
  index.is_set_up = true;
  if (!in_service_) in_service_ = std::exchange(successor_, nullptr);
  index.state.in_service = c.index == in_service_;
  c.batch.reset();
  return Ok{};
}
// NOLINTEND(bugprone-unchecked-optional-access)

Message ServerModel::answer(Connection& c, const Switch& request) {
  fault_if(c.index == in_service_);
  const State& old = in_service_->state;
  if (!fault_if(request.from != old.param.vault || request.batch != old.batch, Reason::stale_owner))
    return {};
  std::swap(in_service_, successor_);
  drop_successor();
  in_service_->state.in_service = true;
  return Ok{};
}

Message ServerModel::answer(Connection& c, const Tokens& tokens) {
  fault_if(tokens.T.empty() || tokens.T.size() > 64);
  if (tokens.r != c.index->state.r) return c.index->state;
  Frequencies reply;
  for (const FToken& token : tokens.T) {
    for (const Ecnt& ecnt : c.index->C) {
      if (leading<Prefix>(ecnt) == leading<Prefix>(token)) reply.Delta.push_back({token, ecnt});
    }
  }
  return reply;
}

Message ServerModel::answer(Connection& c, const Rows& rows) {
  const std::size_t width = rows.rows.empty() ? 0 : rows.rows[0].xtokens.size();
  fault_if(width > 63 || rows.rows.size() > 4096 / std::max<std::size_t>(width, 1));
  Positions reply;
  std::vector<Row>& found = c.rows.emplace();
  for (const auto& [saddr, xtokens] : rows.rows) {
    if (!fault_if(xtokens.size() != width || !c.index->rows.contains(saddr))) return {};
    const Row& row = found.emplace_back(c.index->rows[saddr]);
    const auto m = static_cast<Position>(c.index->filters[row.filter].size());
    std::set<Position> hinds;
    for (const Point& xtoken : xtokens) {
      Point xtag{};
      fault_if(!accepts([&] { xtag = crypto::power(xtoken, row.entry.alpha); }) || xtag == Point{});
      for (const Position hind : hash_positions(xtag, m)) hinds.insert(hind);
    }
    reply.vBFind.push_back({row.filter, {hinds.begin(), hinds.end()}});
  }
  return reply;
}

Message ServerModel::answer(Connection& c, const Probes& probes) {
  const std::vector<Row> rows = c.rows.value_or(std::vector<Row>{});
  if (!fault_if(probes.sBFList.size() != rows.size())) return {};
  Matches reply;
  for (std::uint32_t j = 0; j < rows.size(); ++j) {
    const std::vector<Cell>& cells = c.index->filters[rows[j].filter];
    Cell K_0 = probes.sBFList[j].d0;
    for (const Position l : probes.sBFList[j].S) {
      if (fault_if(l >= cells.size())) K_0 = masked(K_0, cells[l]);
    }
    if (crypto::sym_enc(K_0, {}) == probes.sBFList[j].d1)
      reply.sRList.push_back({j, rows[j].entry.val});
  }
  return reply;
}

Message ServerModel::answer(Connection& c, const Fetch& fetch) {
  fault_if(fetch.names.size() > 2048);
  Pieces reply;
  std::size_t bytes = 0;
  for (const PieceName& name : fetch.names) {
    if (!fault_if(!c.index->pieces.contains(name))) break;
    bytes += c.index->pieces[name].bytes.size();
    if (bytes > 786'432) break;
    reply.pieces.push_back(c.index->pieces[name]);
  }
  return reply;
}

}  // namespace espcks::fuzz
