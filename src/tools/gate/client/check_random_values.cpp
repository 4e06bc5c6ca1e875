// The tests of a client's keys, nonces and K_0.
#include <bit>
#include <bitset>

#include "leakage/view/relations.hpp"
#include "support/text.hpp"
#include "tools/gate/client/random_choices.hpp"

namespace espcks::audit {
namespace {

using Use = RandomValue::Use;

void flag(Findings& findings, Use use, const auto& describe) {
  note(findings, FindingKind::not_random, use == Use::k_0 ? Phase::search : Phase::update,
       describe);
}

/// The length of the shortest run of bytes that is unlikely to recur by chance. With n bytes there
/// are fewer than n^2 / 2 pairs of runs, so 2 log n + 29 bits keep the chance below 2^-30.
std::size_t shortest_unlikely_run(const RandomChoices& choices) {
  std::size_t bytes = 0;
  for (const RandomValue& drawn : choices.values) bytes += drawn.value.size();
  const std::size_t bits = 2 * static_cast<std::size_t>(std::bit_width(bytes)) + 29;
  return (bits + 7) / 8;
}

/// For each value that repeats a run of `width` bytes, at any offset, the earlier one that has it.
std::map<const RandomValue*, const RandomValue*> find_repeats(const RandomChoices& choices,
                                                              std::size_t width) {
  struct Run {
    std::string_view bytes;
    const RandomValue* of = nullptr;

    auto operator<=>(const Run&) const = default;
  };
  std::vector<Run> runs;
  for (const RandomValue& drawn : choices.values) {
    for (std::size_t offset = 0; offset + width <= drawn.value.size(); ++offset) {
      runs.push_back({text_of(drawn.value).substr(offset, width), &drawn});
    }
  }
  std::sort(runs.begin(), runs.end());
  std::map<const RandomValue*, const RandomValue*> repeats;
  for (std::size_t i = 1; i < runs.size(); ++i) {
    const Run& later = runs[i];
    const Run& earlier = runs[i - 1];
    // A vault id may be a counter or a time, so two of them need only differ as wholes.
    const bool are_ids = later.of->use == Use::vault_id && earlier.of->use == Use::vault_id;
    if (later.bytes == earlier.bytes && !are_ids) repeats.emplace(later.of, earlier.of);
  }
  std::map<Bytes, const RandomValue*> vault_ids;
  for (const RandomValue& drawn : choices.values) {
    if (drawn.use != Use::vault_id) continue;
    const auto [first, is_new] = vault_ids.emplace(drawn.value, &drawn);
    if (!is_new) repeats.emplace(&drawn, first->second);
  }
  return repeats;
}

void test_repeats(const RandomChoices& choices, Findings& findings) {
  const std::size_t width = shortest_unlikely_run(choices);
  const auto place = [&](const RandomValue* drawn) {
    return concat(drawn->name, " in ", choices.steps[drawn->step]);
  };
  for (const auto& repeat : find_repeats(choices, width)) {
    const RandomValue* later = repeat.first;
    const RandomValue* earlier = repeat.second;
    flag(findings, later->use, [&] {
      const bool is_whole = later != earlier && later->value == earlier->value;
      return concat(place(later), " repeats ", is_whole ? "" : concat(width, " bytes of "),
                    later == earlier ? "itself" : place(earlier));
    });
  }
}

/// A large pool of bytes shows a slight bias, and a narrow one shows a bias in one place. So each
/// byte goes into several: that of all values, of its use, of its offset, and of its own key.
void test_uniformity(const RandomChoices& choices, Findings& findings) {
  constexpr std::size_t kAnyOffset = 32;
  using Pool = std::tuple<std::string_view, std::size_t, Use>;
  std::map<Pool, Histogram> pools;
  for (const RandomValue& drawn : choices.values) {
    if (drawn.use == Use::vault_id) continue;  // it need only differ from the others
    const std::string_view use = drawn.use == Use::key ? "the keys" : drawn.name;
    for (std::size_t offset = 0; offset < drawn.value.size(); ++offset) {
      const std::uint8_t byte = drawn.value[offset];
      ++pools[{"the keys, r and K_0 together", kAnyOffset, Use::key}][byte];
      ++pools[{use, kAnyOffset, drawn.use}][byte];
      ++pools[{use, offset, drawn.use}][byte];
      if (drawn.use == Use::key) ++pools[{drawn.name, kAnyOffset, drawn.use}][byte];
    }
  }
  for (const auto& pool : pools) {
    if (is_uniform(pool.second)) continue;
    flag(findings, std::get<Use>(pool.first), [&] {
      const auto& [name, offset, use] = pool.first;
      return offset == kAnyOffset ? concat("the bytes of ", name, " are not uniform")
                                  : concat("byte ", offset, " of ", name, " is not uniform");
    });
  }
}

/// Any fixed XOR relation among the bits of a value keeps its samples from spanning the space.
/// Uniform samples, 48 more than the dimension, fail to span it with probability below 2^-48.
void test_rank(const RandomChoices& choices, Use use, Findings& findings) {
  constexpr std::size_t kBits = 128;
  const RandomValue* origin = nullptr;
  std::vector<Bytes> samples;
  for (const RandomValue& drawn : choices.values) {
    if (drawn.use != use) continue;
    if (origin == nullptr) origin = &drawn;
    samples.emplace_back(drawn.value.begin(), drawn.value.begin() + kBits / 8);
  }
  const std::size_t rank = rank_of(samples);
  if (rank == kBits || samples.size() <= kBits + 48) return;
  flag(findings, use, [&] {
    return concat("only ", rank, " of the 128 bits of ", origin->name, " are independent");
  });
}

}  // namespace

Findings test_values(const RandomChoices& choices) {
  Findings findings;
  test_repeats(choices, findings);
  test_uniformity(choices, findings);
  test_rank(choices, Use::r, findings);
  test_rank(choices, Use::k_0, findings);
  return findings;
}

}  // namespace espcks::audit
