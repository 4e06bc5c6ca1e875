#include "audit/run/conversations.hpp"
#include "scheme/wire/codec.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

/// Past 16 bits, with a filter of more than 2^20 cells.
constexpr std::uint32_t kLargeBatch = 66'000;
constexpr std::uint32_t kManyBatches = 260;

/// Valid requests in full frames, from Setup on.
class Script {
 public:
  Script(Profile profile, std::uint32_t triples, crypto::Random& random)
      : random_(random),
        param_{random.draw<VaultId>(), profile, profile == Profile::paper ? triples : 0} {
    add(wire::Setup{param_});
    if (profile == Profile::paper) add_filter(triples);
    add(wire::Commit{});
  }

  void update(std::uint32_t triples) {
    r_ = random_.draw<Nonce>();
    add(wire::Begin{++batch_, triples, triples, r_});
    entries_.resize(triples);
    for (Entry& entry : entries_) {
      entry = {random_.draw<Address>(), random_.draw<Value>(),
               crypto::to_scalar(random_.draw<std::array<std::uint8_t, 64>>())};
    }
    add_list<wire::Entries>(entries_, wire::kEntriesPerFrame);
    C_ = random_.draw_many<Ecnt>(triples);
    std::sort(C_.begin(), C_.end());
    add_list<wire::Counts>(C_, wire::kCountsPerFrame);
    add_filter(param_.profile == Profile::paper ? param_.capacity : triples);
    add(wire::Commit{});
  }

  /// Of the last batch's counters and entries, from both ends.
  void search(std::size_t rows, std::size_t x_terms) {
    add(wire::Hello{param_.vault});
    add(Tokens{r_, {leading<FToken>(C_.front()), leading<FToken>(C_.back())}});
    Rows request;
    Probes probes;
    std::vector<Point> xtokens(x_terms);
    std::uint8_t exponent = 0;
    std::ranges::generate(xtokens, [&] { return crypto::power_of_g({{++exponent}}); });
    for (std::size_t j = 0; j < rows; ++j) {
      request.rows.push_back({entries_[j % 2 == 0 ? j : entries_.size() - j].addr, xtokens});
      probes.sBFList.push_back(opening(cells_.size() - 2 - j, 2));
    }
    add(request);
    add(probes);
  }

  /// Probes whose frames are the longest within the limit, and the shortest past it.
  void probe_at_frame_limit() {
    const std::size_t most = (wire::kMaxFrameBytes - wire::encode(Probes{{{}}}).size()) / 4;
    for (const std::size_t positions : {most, most + 1}) {
      add(Rows{{{entries_.front().addr, {}}}});
      add(Probes{{opening(cells_.size() - positions, positions)}});
    }
  }

  Frames frames;

 private:
  /// Unlike `wire::encode`, it takes a message past the limit.
  template <class Message>
  void add(const Message& message) {
    wire::Writer writer;
    writer.raw(ByteView(wire::encode(Message{})).first(2));
    writer.put(message);
    frames.push_back(writer.finish());
  }

  template <class Message, class Item>
  void add_list(const std::vector<Item>& items, std::size_t per_frame) {
    wire::for_each_frame(items.size(), per_frame, [&](std::size_t begin, std::size_t end) {
      add(Message{wire::slice(items, begin, end)});
    });
  }

  void add_filter(std::uint32_t triples) {
    cells_ = random_.draw_many<Cell>(filter_size(triples));
    add_list<wire::Cells>(cells_, wire::kCellsPerFrame);
  }

  Probe opening(std::size_t first, std::size_t positions) {
    const auto K_0 = random_.draw<Cell>();
    Probe probe{K_0, crypto::sym_enc(K_0, {}), {}};
    for (std::size_t l = first; l < first + positions; ++l) {
      probe.S.push_back(static_cast<Position>(l));
      probe.d0 = masked(probe.d0, cells_[l]);
    }
    return probe;
  }

  crypto::Random& random_;
  Parameters param_;
  std::uint32_t batch_ = 0;
  Nonce r_{};
  std::vector<Entry> entries_;
  std::vector<Ecnt> C_;
  std::vector<Cell> cells_;
};

}  // namespace

std::vector<std::pair<std::string_view, Frames>> edge_conversations(Profile profile,
                                                                    crypto::Random& random) {
  std::vector<std::pair<std::string_view, Frames>> conversations;
  for (const std::uint32_t capacity : {wire::kMaxTriples, wire::kMaxTriples + 1, 1U}) {
    conversations.emplace_back("a capacity at a limit",
                               Frames{wire::encode(wire::Setup{{{}, profile, capacity}})});
  }

  Script many(profile, kManyBatches, random);
  for (std::uint32_t batch = 0; batch < kManyBatches; ++batch) many.update(1);
  many.search(1, 1);
  conversations.emplace_back("many batches", std::move(many.frames));

  Script large(profile, kLargeBatch, random);
  large.update(kLargeBatch);
  for (const std::size_t x_terms : {0U, 1U, 63U})
    large.search(wire::rows_per_frame(x_terms), x_terms);
  large.probe_at_frame_limit();
  conversations.emplace_back("a large batch", std::move(large.frames));
  return conversations;
}

}  // namespace espcks::audit
