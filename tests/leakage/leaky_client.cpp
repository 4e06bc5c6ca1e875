#include "tests/leakage/leaky_client.hpp"

#include "leakage/parties/client.hpp"
#include "scheme/tuned/search.hpp"
#include "tests/helpers/formulas.hpp"
#include "tests/helpers/parties.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;
// The public API has these names too.
using scheme::Op;
using scheme::Triple;
using scheme::Update;

/// All ones, which leaves a pair in its order; or, if it counts, 1, 2, 3 in blocks of 16 bytes.
class Predictable final : public crypto::Random {
 public:
  explicit Predictable(bool counts) : counts_(counts) {}

  void fill(std::span<std::uint8_t> bytes) override {
    std::ranges::fill(bytes, 0xFF);
    for (; counts_ && !bytes.empty(); bytes = bytes.subspan(16)) {
      std::ranges::copy(big_endian(++count_), bytes.begin());
    }
  }

 private:
  bool counts_;
  std::uint64_t count_ = 0;
};

class LeakyClient final : public Client {
 public:
  LeakyClient(Leak leak, Sink sink) : leak_(leak), sink_(std::move(sink)) {
    party::send_setup(link_, sk_, param_, st_);
  }

  void update(std::span<const Triple> L) override {
    if (leak_ != Leak::reused_r || st_.batch == 0) r_ = draw_nonce(random_);
    Counters cnt = st_.Cnt;
    Update update = scheme::update(sk_, param_, st_, L, r_, {});
    std::vector<Entry> entries;
    for (const Triple& triple : L) {
      if (cnt[triple.w]++ == 0) vocabulary_.push_back(triple.w);
      const Address addr = testing::address_of(sk_, triple.w, cnt[triple.w]);
      entries.push_back(spoiled(*std::ranges::find(update.entries, addr, &Entry::addr), triple));
      if (leak_ == Leak::length_depends_on_op && triple.op == Op::del) {
        const auto alpha = crypto::to_scalar(random_.draw<crypto::WideDigest>());
        entries.push_back({random_.draw<Address>(), random_.draw<Value>(), alpha});
      }
    }
    if (leak_ != Leak::entries_in_insertion_order) std::ranges::sort(entries, {}, &Entry::addr);
    if (leak_ == Leak::unmasked_counters) unmask(update.C);

    link_.call<wire::Ok>(wire::Begin{st_.batch, static_cast<std::uint32_t>(entries.size()),
                                     static_cast<std::uint32_t>(update.C.size()), r_});
    link_.send_list<wire::Entries>(entries);
    link_.send_list<wire::Counts>(update.C);
    link_.call<wire::Ok>(wire::Cells{encrypt_filter(sk_, keying(), st_, 0, st_.BF.size())});
    link_.call<wire::Ok>(wire::Commit{});
  }

  /// Only its view is judged, so it works out no answer.
  Answer search(const Words& words) override {
    const Query Q(words.begin(), words.end());
    link_.hello(param_);
    Tokens tokens = round_1(sk_, Q, r_);
    if (leak_ == Leak::tokens_in_query_order) std::ranges::transform(Q, tokens.T.begin(), token_);
    link_.call<Frequencies>(tokens);
    const Keyword rarest = *std::ranges::min_element(Q, {}, [&](auto& w) { return st_.Cnt.at(w); });
    const Plan plan = plan_search(Q, {rarest, st_.Cnt.at(rarest)});
    const RowRange range{1, plan.s_term.cnt};

    crypto::Random& for_shuffle = leak_ == Leak::unshuffled_xtokens ? predictable_ : honest();
    Rows rows = round_2(make_rows(sk_, plan, range, {}), for_shuffle);
    for (std::size_t j = 0; leak_ == Leak::unblinded_alpha && j < range.size; ++j) {
      Scalar z = Prfs(sk_).z(rarest, j + 1);
      crypto::invert_all({&z, 1});
      for (Point& xtoken : rows.rows[j].xtokens) xtoken = crypto::power(xtoken, z);
    }
    const bool is_k0_weak = leak_ == Leak::fixed_k0 || leak_ == Leak::counter_as_k0;
    link_.call<Matches>(round_3(sk_, keying(), range, link_.call<Positions>(rows),
                                is_k0_weak ? predictable_ : honest()));
    return {};
  }

 private:
  crypto::Random& honest() { return random_; }

  /// The paper profile has one key for every filter.
  [[nodiscard]] Parameters keying() const {
    return leak_ == Leak::reused_filter_key ? Parameters{.profile = Profile::paper} : param_;
  }

  Entry spoiled(Entry entry, const Triple& triple) {
    if (leak_ == Leak::reused_pad) entry.val = masked(triple.id_op(), Prfs(sk_).pad(triple.w, 1));
    if (leak_ == Leak::op_in_the_clear) entry.val.back() = triple.id_op().back();
    if (leak_ == Leak::unblinded_alpha) entry.alpha = Prfs(sk_).y(triple.id_op());
    return entry;
  }

  Ecnt& ecnt_of(std::vector<Ecnt>& C, const Keyword& w) {
    return *std::ranges::find(C, leading<Prefix>(token_(w)), leading<Prefix>);
  }

  void unmask(std::vector<Ecnt>& C) {
    for (const Keyword& w : vocabulary_) {
      crypto::subtract_mod_2_256(std::span(ecnt_of(C, w)).last<32>(),
                                 crypto::Prf(sk_.K)(crypto::Tuple("f2", w, r_)));
    }
  }

  /// Our server needs C sorted, so this shows what one with a hash table would have been sent.
  void record(Frame frame) {
    Bytes reordered;
    if (leak_ == Leak::counters_in_insertion_order && wire::is<wire::Counts>(frame.bytes)) {
      auto sorted = std::get<wire::Counts>(wire::decode(frame.bytes)).ecnts;
      wire::Counts counts;
      for (const Keyword& w : vocabulary_) counts.ecnts.push_back(ecnt_of(sorted, w));
      frame.bytes = reordered = wire::encode(counts);
    }
    sink_(frame);
  }

  Leak leak_;
  Sink sink_;
  crypto::SeededRandom random_{3};
  Predictable predictable_{leak_ == Leak::counter_as_k0};
  Parameters param_;
  Keys sk_ = setup_keys(random_);
  OwnerState st_;
  Nonce r_{};
  std::vector<Keyword> vocabulary_;
  std::function<FToken(const Keyword&)> token_ = [this](const Keyword& w) {
    return round_1(sk_, {w}, r_).T.at(0);
  };
  store::MemoryStore store_;
  party::Link link_{recorded(std::make_unique<party::Session>(store_, party::Role::owner), 1,
                             party::Role::owner, [this](const Frame& frame) { record(frame); })};
};

}  // namespace

void run_leaky_client(const History& history, Leak leak, const Sink& sink) {
  LeakyClient client(leak, sink);
  play(history, client);
}

}  // namespace espcks::audit
