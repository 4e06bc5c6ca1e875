#include "scheme/party/session.hpp"

#include "scheme/party/link.hpp"
#include "support/text.hpp"

namespace espcks::party {
namespace {

using wire::Reason;

[[noreturn]] void throw_other_vault() {
  throw Refused(Reason::other_vault,
                "these keys are from another vault, or a rebuild has revoked them; "
                "ask the owner for a new grant");
}

[[noreturn]] void throw_overtaken() {
  throw Refused(Reason::stale_owner, "the index changed during the rebuild; run it again");
}

void require_valid(const scheme::Parameters& param) {
  if (param.profile == scheme::Profile::odxt) throw Error("the odxt profile is for audits only");
  if (param.capacity > wire::kMaxTriples) {
    throw Error(concat("the capacity is past the limit of ", wire::kMaxTriples, " triples"));
  }
  if (param.profile == scheme::Profile::repaired && param.capacity != 0) {
    throw Error("the repaired profile takes no capacity");
  }
}

void require_possible(const wire::Begin& begin, const wire::State& state) {
  // Two batches with one number would use the same counters, and so the same pads.
  if (begin.batch != state.batch + 1 || (state.claimed && state.claim != begin.r)) {
    throw Refused(Reason::stale_owner,
                  "another copy of the owner's vault has updated the index; "
                  "run `espcks rebuild` to recover");
  }
  if (begin.triples > wire::kMaxTriples) {
    throw Error(concat("a batch is past the limit of ", wire::kMaxTriples, " triples"));
  }
  const std::uint64_t entries = state.entries + begin.triples;
  if (begin.keywords > entries) throw Error("the batch announces more keywords than entries");
  if (state.param.profile != scheme::Profile::repaired && entries > state.param.capacity) {
    throw Error("the batch is past the filter's capacity");  // [E9]
  }
}

void require_terms(std::size_t terms) {
  if (terms == 0 || terms > wire::kMaxTerms) {
    throw Error(concat("a query has ", terms, " terms; the limit is 1 to ", wire::kMaxTerms));
  }
}

}  // namespace

Session::Session(store::Store& store, Role peer, Workers workers)
    : store_(store), peer_(peer), workers_(std::move(workers)) {}

template <class Other>
wire::Message Session::handle(const Other& message) {
  if constexpr (requires(Upload& upload) { upload.accept(message); }) {
    require_owner();
    if (!upload_) throw Error("no batch has begun");
    upload_->accept(message);
    return wire::Ok{};
  } else {
    throw Error("this message is not a request");
  }
}

Bytes Session::exchange(ByteView request) {
  try {
    const wire::Message reply =
        std::visit([this](const auto& message) { return handle(message); }, wire::decode(request));
    if (database_ && !upload_) database_->abandon();
    return wire::encode(reply);
  } catch (const Refused& refused) {
    return refuse(refused.reason(), refused.what());
  } catch (const std::runtime_error& error) {
    return refuse(Reason::failed, error.what());
  }
}

Bytes Session::refuse(Reason reason, std::string text) {
  upload_.reset();
  rows_.clear();
  if (database_) database_->abandon();
  return wire::encode(wire::Refusal{reason, std::move(text)});
}

void Session::require_owner() const {
  if (peer_ != Role::owner) throw Refused(Reason::forbidden, "only the owner's key may update");
}

void Session::require_no_upload() const {
  if (upload_) throw Error("a batch is under way on this connection");
}

store::Database& Session::database() {
  require_no_upload();
  if (!database_) throw Error("a connection starts with Hello");
  return *database_;
}

// What went into a dropped index would be acknowledged and lost.
void Session::require_not_dropped() {
  if (!database_->is_dropped()) return;
  if (was_in_service_ || peer_ != Role::owner) throw_other_vault();
  throw_overtaken();
}

wire::State Session::current_state() {
  require_not_dropped();
  const bool in_service = store_.in_service() == vault_;
  if (!in_service && (was_in_service_ || peer_ != Role::owner)) throw_other_vault();
  was_in_service_ = in_service;
  wire::State state = database_->state();
  state.in_service = in_service;
  return state;
}

wire::State Session::begin_read() {
  database().begin_read();
  return current_state();
}

wire::Message Session::handle(const wire::Hello& hello) {
  require_no_upload();
  rows_.clear();
  database_ = store_.open(hello.vault);
  if (!database_) throw_other_vault();
  vault_ = hello.vault;
  was_in_service_ = false;
  return begin_read();
}

wire::Message Session::handle(const wire::Setup& setup) {
  require_owner();
  require_no_upload();
  require_valid(setup.param);
  if (store_.in_service() == setup.param.vault) throw Error("this vault is already set up");
  rows_.clear();
  database_ = store_.create(setup.param.vault);  // [A1.1] [A1.10]
  vault_ = setup.param.vault;
  was_in_service_ = false;
  database_->begin_write();
  const bool has_filter = setup.param.profile != scheme::Profile::repaired;  // [R1]
  upload_.emplace(*database_, wire::State{.param = setup.param}, 0,
                  has_filter ? scheme::filter_size(setup.param.capacity) : 0);
  return wire::Ok{};
}

wire::Message Session::handle(const wire::Begin& begin) {
  require_owner();
  database().begin_write();
  wire::State state = current_state();
  if (state.batch == begin.batch && state.r == begin.r) return state;  // a repeat of a done batch
  require_possible(begin, state);
  if (!state.claimed) {
    if (state.in_service) store_.drop_unused();  // a rebuild of the present state is now useless
    // The claim outlives a crash, so no other copy of the owner can send this batch number.
    state.claimed = true;
    state.claim = begin.r;
    database_->commit(state);
    return handle(begin);
  }
  const wire::State next{.param = state.param,
                         .batch = begin.batch,
                         .entries = state.entries + begin.triples,
                         .keywords = begin.keywords,
                         .r = begin.r};                                      // [E4]
  const bool own_filter = state.param.profile == scheme::Profile::repaired;  // [R1]
  upload_.emplace(*database_, next, begin.triples,
                  scheme::filter_size(own_filter ? begin.triples : state.param.capacity));
  return wire::Ok{};
}

wire::Message Session::handle(const wire::Commit& /*commit*/) {
  require_owner();
  if (!upload_) throw Error("no batch has begun");
  require_not_dropped();
  upload_->commit();
  upload_.reset();
  if (store_.in_service()) return wire::Ok{};
  store_.put_in_service(vault_);
  was_in_service_ = true;
  return wire::Ok{};
}

wire::Message Session::handle(const wire::Switch& request) {
  require_owner();
  if (begin_read().in_service) throw Error("this index is already in service");
  const auto old = store_.open(request.from);
  if (old) old->begin_write();  // keeps updates out until the switch is made
  if (!old || store_.in_service() != request.from || old->state().batch != request.batch) {
    throw_overtaken();
  }
  store_.put_in_service(vault_);
  was_in_service_ = true;
  return wire::Ok{};
}

wire::Message Session::handle(const scheme::Tokens& tokens) {
  require_terms(tokens.T.size());
  const wire::State state = begin_read();
  if (tokens.r != state.r) return state;              // [E4]
  return scheme::answer_round_1(*database_, tokens);  // [A3.7]
}

wire::Message Session::handle(const scheme::Rows& rows) {
  const std::size_t x_terms = rows.rows.empty() ? 0 : rows.rows.front().xtokens.size();
  require_terms(x_terms + 1);
  if (rows.rows.size() > wire::rows_per_frame(x_terms)) throw Error("a frame has too many rows");
  for (const scheme::Row& row : rows.rows) {
    if (row.xtokens.size() != x_terms) throw Error("rows differ in their number of xtokens");
  }
  const wire::State state = begin_read();
  rows_ = scheme::look_up(*database_, rows);
  return scheme::answer_round_2(*database_, state.param, rows, rows_, workers_);  // [A3.34]
}

wire::Message Session::handle(const scheme::Probes& probes) {
  const wire::State state = begin_read();
  const auto rows = std::exchange(rows_, {});
  return scheme::answer_round_3(*database_, state.param, probes, rows);  // [A3.52]
}

wire::Message Session::handle(const wire::Fetch& fetch) {
  if (fetch.names.size() > wire::kPiecesPerFrame) throw Error("a frame asks for too many pieces");
  begin_read();
  wire::Pieces reply;
  std::size_t bytes = 0;
  for (const wire::PieceName& name : fetch.names) {
    auto piece = database_->piece(name);
    if (!piece) throw Error("a requested document is missing; the index is damaged");
    bytes += piece->bytes.size();
    if (bytes > wire::kPieceBytesPerFrame) break;
    reply.pieces.push_back(std::move(*piece));
  }
  return reply;
}

}  // namespace espcks::party
