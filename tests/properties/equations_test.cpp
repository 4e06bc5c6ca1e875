#include <gtest/gtest.h>

#include <rapidcheck/gtest.h>

#include <bit>
#include <cmath>
#include <iostream>

#include "scheme/blocks/shve.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "scheme/wire/codec.hpp"
#include "tests/helpers/formulas.hpp"
#include "tests/helpers/helpers.hpp"
#include "tests/helpers/parties.hpp"

namespace espcks::scheme {
namespace {

using crypto::SeededRandom;

RC_GTEST_PROP(Equations, XtokenToTheAlphaIsTheCrossTag,
              (std::uint64_t seed, const std::string& s_term, const std::string& x_term,
               std::uint32_t earlier, bool is_add)) {
  SeededRandom random(seed);
  const Keys sk = setup_keys(random);
  const Triple row{is_add ? Op::add : Op::del, random.draw<Id>(), s_term};
  OwnerState st{.Cnt = {{s_term, earlier}}};
  const Entry entry = update(sk, {}, st, {&row, 1}, {}, {}).entries.at(0);
  const std::uint64_t j = std::uint64_t{earlier} + 1;
  const Row asked = round_2(make_rows(sk, {{s_term, j}, {x_term}}, {j, 1}, {}), random).rows.at(0);
  RC_ASSERT(asked.saddr == entry.addr);
  RC_ASSERT(crypto::power(asked.xtokens.at(0), entry.alpha) ==
            testing::xtag_of(sk, {row.op, row.id, x_term}));  // [A2.15] [A3.15] [A3.27]
}

RC_GTEST_PROP(Equations, ShveMatchesExactlyWhenItsPredicateHolds, (std::uint64_t seed)) {
  enum class Asks : std::uint8_t { anything, its_bit, the_other_bit };
  const auto asks = rc::gen::weightedElement<Asks>(
      {{16, Asks::anything}, {15, Asks::its_bit}, {1, Asks::the_other_bit}});
  const auto places = *rc::gen::nonEmpty(rc::gen::container<std::vector<std::pair<bool, Asks>>>(
      rc::gen::pair(rc::gen::arbitrary<bool>(), asks)));
  SeededRandom random(seed);
  const crypto::Aes msk(shve::setup(random).expose());
  BloomFilter x(static_cast<Position>(places.size()));
  for (Position l = 0; l < x.size(); ++l) {
    if (places[l].first) x.set(l);
  }
  const std::vector<Cell> c = shve::enc(msk, x, 0, x.size());  // [SHVE.Enc]

  std::vector<shve::Constraint> v;
  std::vector<Cell> selected;
  bool holds = true;
  for (Position l = 0; l < x.size(); ++l) {
    if (places[l].second == Asks::anything) continue;
    const bool agrees = places[l].second == Asks::its_bit;
    v.push_back({l, static_cast<std::uint8_t>(agrees == places[l].first)});
    selected.push_back(c[l]);
    holds = holds && agrees;
  }
  RC_TAG(holds);
  const Probe s = shve::key_gen(msk, v, random.draw<Cell>());  // [SHVE.KeyGen]
  RC_ASSERT(shve::query(s, selected) == holds);                // [SHVE.Query]
}

STerm run_lfka(const FrequencyKey& K, const Counters& Gamma, const Query& Q, const Nonce& r) {
  const std::vector<Ecnt> C = lfka::freq_setup(K, Gamma, r, {});
  const auto C_at = [&](std::size_t index) { return C.at(index); };
  return lfka::compare(Q, lfka::freq_find(lfka::token_gen(Q, K, r), C.size(), C_at), K, r);
}

RC_GTEST_PROP(Equations, LfkaReturnsTheMinimum, (std::uint64_t seed, const Query& absent)) {
  const auto count = rc::gen::oneOf(rc::gen::nonZero<std::uint64_t>(),
                                    rc::gen::element<std::uint64_t>(1, 2, 255, 256, UINT64_MAX));
  const auto Gamma =
      *rc::gen::nonEmpty(rc::gen::container<Counters>(rc::gen::arbitrary<Keyword>(), count));
  SeededRandom random(seed);
  Query Q{Gamma.begin()->first};
  for (const auto& [w, cnt] : Gamma) {
    if (random.below(2) == 0) Q.insert(w);
  }
  if (seed % 4 == 0) Q.insert(absent.begin(), absent.end());
  std::set<std::pair<std::uint64_t, Keyword>> ranked;
  for (const Keyword& w : Q) ranked.emplace(Gamma.contains(w) ? Gamma.at(w) : 0, w);

  const STerm found = run_lfka(lfka::key_gen(random), Gamma, Q, random.draw<Nonce>());
  RC_ASSERT(std::pair(found.cnt, found.w) == *ranked.begin());  // [LFKA.Compare] [LFKA.FreqFind]
}

TEST(Equations, LfkaIsRightWhereTheSumWouldCarryIntoThePrefix) {
  SeededRandom random(1);
  const FrequencyKey K = lfka::key_gen(random);
  int carries = 0;
  for (int i = 0; i < 200; ++i) {
    const auto r = random.draw<Nonce>();
    const auto f1 = crypto::Prf(K).wide(crypto::Tuple("f1", r, "w"));
    const auto f2 = crypto::Prf(K)(crypto::Tuple("f2", "w", r));
    if (f1.back() + f2.back() > 255) ++carries;
    // The counts on either side of a carry out of the lowest 64 bits.
    auto mask = leading<crypto::Digest>(ByteView(f1).last(32));
    crypto::add_mod_2_256(mask, f2);
    std::reverse(mask.begin(), mask.begin() + 8);
    const std::uint64_t room = ~from_big_endian<std::uint64_t>(mask);
    for (const std::uint64_t cnt : {room, room + 1}) {
      EXPECT_EQ(run_lfka(K, {{"w", cnt}}, {"w"}, r).cnt, cnt);  // [E2]
    }
  }
  EXPECT_NEAR(carries, 100, 30);
}

RC_GTEST_PROP(Equations, PrfInputsAreInjective, ()) {
  // The alphabet is that of the lengths, so that items can imitate them.
  const auto item =
      rc::gen::resize(4, rc::gen::container<std::string>(rc::gen::element('\0', '\1', '\2')));
  std::map<Bytes, std::vector<std::string>> seen;
  for (int i = 0; i < 100; ++i) {
    std::vector<std::string> items{*item, *item, *item};
    const bool is_short = i % 2 == 0;
    const auto tuple =
        is_short ? crypto::Tuple(items[0], items[1]) : crypto::Tuple(items[0], items[1], items[2]);
    if (is_short) items.pop_back();
    const Bytes bytes(tuple.bytes().begin(), tuple.bytes().end());
    RC_ASSERT(seen.try_emplace(bytes, items).first->second == items);  // [E7]
  }
}

/// It shrinks towards 1.
rc::Gen<Scalar> any_scalar() {
  return rc::gen::map(rc::gen::arbitrary<Bytes>(), [](Bytes bytes) {
    bytes.resize(64);
    return crypto::to_scalar(std::span(bytes).first<64>());
  });
}

RC_GTEST_PROP(Equations, BatchInversionInvertsEachScalar, ()) {
  const auto scalars = *rc::gen::container<std::vector<Scalar>>(any_scalar());
  std::vector<Scalar> inverses = scalars;
  crypto::invert_all(inverses);
  for (std::size_t i = 0; i < scalars.size(); ++i)
    RC_ASSERT(scalars[i] * inverses[i] == Scalar{{1}});
}

/// Gives every field of a message a generated valid value.
template <class T>
void fill_fields(T& value) {
  if constexpr (wire::Record<T>) {
    std::apply([](auto&... field) { (fill_fields(field), ...); }, T::fields(value));
  } else if constexpr (wire::Choice<T>) {
    value = static_cast<T>(*rc::gen::inRange(0, static_cast<int>(T::last) + 1));
  } else if constexpr (std::is_integral_v<T>) {
    value = static_cast<T>(*rc::gen::arbitrary<std::uint64_t>());
  } else if constexpr (std::is_same_v<T, Scalar>) {
    value = *any_scalar();
  } else if constexpr (std::is_same_v<T, Point>) {
    value = crypto::power_of_g(*any_scalar());
  } else if constexpr (requires { value.resize(1); }) {
    value.resize(*rc::gen::inRange<std::size_t>(0, 4));
    for (auto& item : value) fill_fields(item);
  } else {
    value =
        leading<T>(*rc::gen::container<Bytes>(value.size(), rc::gen::arbitrary<std::uint8_t>()));
  }
}

/// Compares field by field, and does not use the codec.
template <class T>
bool has_same_fields(const T& one, const T& other) {
  if constexpr (wire::Record<T>) {
    const auto compare = [&](const auto&... ours) {
      return std::apply(
          [&](const auto&... theirs) { return (has_same_fields(ours, theirs) && ...); },
          T::fields(other));
    };
    return std::apply(compare, T::fields(one));
  } else if constexpr (requires { one.capacity(); }) {
    return std::ranges::equal(one, other, has_same_fields<typename T::value_type>);
  } else {
    return one == other;
  }
}

RC_GTEST_PROP(Codec, AnyMessageRoundTripsAndAChangedOneIsRejectedOrCanonical, ()) {
  const std::vector<wire::Message> samples = audit::sample_messages();
  wire::Message message =
      samples[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, samples.size()))];
  std::visit([](auto& fields) { fill_fields(fields); }, message);
  Bytes frame = wire::encode(message);
  const wire::Message decoded = wire::decode(frame);
  RC_ASSERT(decoded.index() == message.index());
  RC_ASSERT(std::visit(
      [&]<class Type>(const Type& sent) { return has_same_fields(sent, std::get<Type>(decoded)); },
      message));
  const auto at = *rc::gen::inRange<std::size_t>(0, frame.size());
  frame[at] ^= *rc::gen::nonZero<std::uint8_t>();
  if (testing::error_of([&] { message = wire::decode(frame); }) != "no error") return;
  RC_ASSERT(wire::encode(message) == frame);
}

/// A filter's false-positive rate is (set bits / m)^k. This averages it over many filters.
double mean_rate(Position m, std::size_t triples, std::size_t filters) {
  SeededRandom random(1);
  double sum = 0;
  for (std::size_t f = 0; f < filters; ++f) {
    BloomFilter filter(m);
    for (std::size_t i = 0; i < triples; ++i) filter.set(hash_positions(random.draw<Point>(), m));
    double set = 0;
    for (const std::uint8_t byte : filter.bytes()) set += std::popcount(byte);
    sum += std::pow(set / m, kHashes);
  }
  const double rate = sum / static_cast<double>(filters);
  std::cout << triples << " triples in " << m << " bits: " << rate << '\n';
  return rate;
}

TEST(Bloom, FillGivesTheIntendedRateFrom64TriplesUp) {
  EXPECT_GT(mean_rate(29, 1, 20'000), 4e-6);  // the paper's formula, without our smallest size
  EXPECT_NEAR(mean_rate(filter_size(64), 64, 1000), 1e-6, 0.1e-6);
  EXPECT_NEAR(mean_rate(filter_size(100'000), 100'000, 1), 1e-6, 0.05e-6);
}

// Counting hits checks the hash functions' independence, which the fill alone assumes.
TEST(Bloom, CountedFalsePositivesMatchThatRate) {
  constexpr std::size_t kProbes = 5'000'000;
  SeededRandom random(2);
  for (const std::uint32_t triples : {64U, 100'000U}) {
    BloomFilter filter(filter_size(triples));
    const auto members = random.draw_many<Point>(triples);
    for (const Point& xtag : members) filter.set(hash_positions(xtag, filter.size()));
    for (const Point& xtag : members) ASSERT_TRUE(filter.contains(xtag));
    std::size_t hits = 0;
    for (std::size_t i = 0; i < kProbes; ++i)
      hits += filter.contains(random.draw<Point>()) ? 1U : 0U;
    std::cout << triples << " triples: " << hits << " of " << kProbes << '\n';
    EXPECT_GE(hits, 1U);
    EXPECT_LE(hits, 15U);
  }
}

}  // namespace
}  // namespace espcks::scheme
