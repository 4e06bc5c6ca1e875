#include "tools/gate/client/random_choices.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "leakage/history/plain_index.hpp"
#include "scheme/crypto/hash.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/wire/message.hpp"
#include "tests/helpers/reports.hpp"
#include "tools/workloads/builtin.hpp"

namespace espcks::audit {
namespace {

using crypto::Random;
using crypto::SeededRandom;
using Terms = std::vector<std::uint8_t>;
using Shuffler = void (*)(Shuffle& row, Random& random);

/// The rows of the built-in history, with their x-terms in order.
const RandomChoices& unshuffled() {
  static const RandomChoices choices = [] {
    const History history = make_history(builtin_workload(), UpdatePolicy::versioned);
    const PlainIndex index(history);
    RandomChoices made;
    for (std::size_t s = 0; s < history.searches.size(); ++s) {
      made.steps.emplace_back("a search");
      Terms terms(index.plan(s).x_terms.size());
      std::iota(terms.begin(), terms.end(), 0);
      for (std::size_t j = 0; j < index.plan(s).rows.size() && terms.size() > 1; ++j) {
        made.shuffles.push_back({s, j / wire::rows_per_frame(terms.size()), j, terms});
      }
    }
    return made;
  }();
  return choices;
}

std::string evidence_against(Shuffler shuffle, std::uint64_t seed) {
  RandomChoices choices = unshuffled();
  SeededRandom random(seed);
  for (Shuffle& row : choices.shuffles) shuffle(row, random);
  return evidence_of(test_shuffles(choices));
}

void fair(Shuffle& row, Random& random) { random.shuffle(row.terms); }

void seeded(Shuffle& row, std::uint64_t seed) { SeededRandom(seed).shuffle(row.terms); }

void swap_with_any(Shuffle& row, Random& random) {
  for (auto& term : row.terms) std::swap(term, row.terms[random.below(row.terms.size())]);
}

void even_only(Shuffle& row, Random& random) {
  bool is_odd = false;
  for (std::size_t size = row.terms.size(); size > 2; --size) {
    const std::size_t other = random.below(size);
    std::swap(row.terms[size - 1], row.terms[other]);
    is_odd ^= other != size - 1;
  }
  if (is_odd) std::swap(row.terms[0], row.terms[1]);
}

void random_comparator(Shuffle& row, Random& random) {
  for (std::size_t i = 1; i < row.terms.size(); ++i) {
    for (std::size_t j = i; j > 0 && random.below(2) == 0; --j)
      std::swap(row.terms[j], row.terms[j - 1]);
  }
}

void few_swaps(Shuffle& row, Random& random) {
  const std::size_t size = row.terms.size();
  for (std::size_t i = 0; i < size; ++i)
    std::swap(row.terms[random.below(size)], row.terms[random.below(size)]);
}

void skips_last_swap(Shuffle& row, Random& random) {
  for (std::size_t size = row.terms.size(); size > 2; --size) {
    std::swap(row.terms[size - 1], row.terms[random.below(size)]);
  }
}

void only_eight(Shuffle& row, Random& random) {
  auto first = std::span(row.terms).first(std::min<std::size_t>(row.terms.size(), 8));
  random.shuffle(first);
}

TEST(Shuffles, UniformOnesPass) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) EXPECT_EQ(evidence_against(fair, seed), "");
}

TEST(Shuffles, EachFaultIsFound) {
  const std::map<std::string, Shuffler> faults{
      {"swap with any", swap_with_any},
      {"even only", even_only},
      {"random comparator", random_comparator},
      {"few swaps", few_swaps},
      {"skips the last swap", skips_last_swap},
      {"only eight", only_eight},
      {"seeded by the row", [](Shuffle& row, Random&) { seeded(row, row.row); }},
      {"seeded by a byte", [](Shuffle& row, Random& random) { seeded(row, random.below(256)); }},
      {"first frame only",
       [](Shuffle& row, Random& random) {
         row.first_row_of_frame == 0 ? fair(row, random) : void();
       }},
      {"not pairs",
       [](Shuffle& row, Random& random) { row.terms.size() > 2 ? fair(row, random) : void(); }},
      {"one row in four is left",
       [](Shuffle& row, Random& random) { random.below(4) > 0 ? fair(row, random) : void(); }}};
  for (const auto& [name, shuffle] : faults) {
    for (std::uint64_t seed = 0; seed < 5; ++seed)
      EXPECT_NE(evidence_against(shuffle, seed), "") << name;
  }
}

std::string evidence_against(const std::function<void(Bytes& k_0, Random&)>& spoil) {
  RandomChoices choices{.steps = {"a search"}};
  SeededRandom random(1);
  for (int i = 0; i < 10'000; ++i) {
    choices.values.push_back({RandomValue::Use::k_0, "K_0", 0, random.draw_many<std::uint8_t>(16)});
    spoil(choices.values.back().value, random);
  }
  return evidence_of(test_values(choices));
}

TEST(Values, EachFaultIsFoundForItsOwnReason) {
  EXPECT_EQ(evidence_against([](Bytes&, Random&) {}), "");
  EXPECT_EQ(
      evidence_against([](Bytes& k_0, Random&) { k_0[3] = static_cast<std::uint8_t>(~k_0[9]); }),
      "only 120 of the 128 bits of K_0 are independent\n");
  EXPECT_EQ(evidence_against([](Bytes& k_0, Random& random) {
              k_0[5] = static_cast<std::uint8_t>(random.below(255));
            }),
            "byte 5 of K_0 is not uniform\n");
  const auto from_22_bits = [](Bytes& k_0, Random& random) {
    std::copy_n(crypto::sha256(big_endian(random.below(1U << 22U))).begin(), 16, k_0.begin());
  };
  EXPECT_EQ(evidence_against(from_22_bits), "K_0 in a search repeats K_0 in a search\n");
}

}  // namespace
}  // namespace espcks::audit
