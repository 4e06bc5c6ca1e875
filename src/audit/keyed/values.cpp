#include <bit>
#include <bitset>

#include "audit/keyed/draws.hpp"
#include "audit/seen/statistics.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using Use = Drawn::Use;

void flag(Findings& findings, Use use, const auto& describe) {
  note(findings, Kind::not_random, use == Use::k_0 ? Phase::search : Phase::update, describe);
}

/// Compares the runs of bytes at every offset. They are as short as they can be while two are
/// equal by chance with probability below 2^-30.
void test_repeats(const Draws& draws, Findings& findings) {
  std::size_t bytes = 0;
  for (const Drawn& drawn : draws.values) bytes += drawn.value.size();
  const std::size_t width = (2 * static_cast<std::size_t>(std::bit_width(bytes)) + 29 + 7) / 8;
  std::vector<std::pair<std::string_view, const Drawn*>> runs;
  for (const Drawn& drawn : draws.values) {
    for (std::size_t offset = 0; offset + width <= drawn.value.size(); ++offset) {
      runs.emplace_back(text_of(drawn.value).substr(offset, width), &drawn);
    }
  }
  std::sort(runs.begin(), runs.end());
  std::map<const Drawn*, const Drawn*> repeats;  // the later value, and the earlier
  for (std::size_t i = 1; i < runs.size(); ++i) {
    const Drawn* later = runs[i].second;
    const Drawn* earlier = runs[i - 1].second;
    // A vault id may be a counter or a time. It must not be a part of a key.
    const bool are_ids = later->use == Use::vault_id && earlier->use == Use::vault_id;
    if (runs[i].first == runs[i - 1].first && !are_ids) repeats.emplace(later, earlier);
  }
  std::map<Bytes, const Drawn*> ids;
  for (const Drawn& drawn : draws.values) {
    if (drawn.use == Use::vault_id && !ids.emplace(drawn.value, &drawn).second)
      repeats.emplace(&drawn, ids[drawn.value]);
  }
  const auto place = [&](const Drawn* drawn) {
    return concat(drawn->name, " in ", draws.steps[drawn->step].first);
  };
  for (const auto& repeat : repeats) {
    const Drawn* later = repeat.first;
    const Drawn* earlier = repeat.second;
    flag(findings, later->use, [&] {
      const bool is_whole = later != earlier && later->value == earlier->value;
      return concat(place(later), " repeats ", is_whole ? "" : concat(width, " bytes of "),
                    later == earlier ? "itself" : place(earlier));
    });
  }
}

/// Pools all the bytes, those of each use, of each key, and of each offset.
void test_uniformity(const Draws& draws, Findings& findings) {
  constexpr std::size_t kAnyOffset = 32;
  using Pool = std::tuple<std::string_view, std::size_t, Use>;
  std::map<Pool, Histogram> pools;
  for (const Drawn& drawn : draws.values) {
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
void test_rank(const Draws& draws, Use use, Findings& findings) {
  constexpr std::size_t kBits = 128;
  std::array<std::bitset<kBits>, kBits> basis{};
  const Drawn* origin = nullptr;
  std::size_t samples = 0;
  std::size_t rank = 0;
  for (const Drawn& drawn : draws.values) {
    if (drawn.use != use || rank == kBits) continue;
    if (origin == nullptr) origin = &drawn;
    std::bitset<kBits> rest;
    for (std::size_t i = 0; i < kBits / 8; ++i) {
      rest = rest << 8U | std::bitset<kBits>(drawn.value[i] ^ origin->value[i]);
    }
    for (std::size_t bit = 0; bit < kBits; ++bit) {
      if (!rest[bit]) continue;
      if (basis[bit].none()) {
        basis[bit] = rest;
        ++rank;
      }
      rest ^= basis[bit];
    }
    ++samples;
  }
  if (rank == kBits || samples <= kBits + 48) return;
  flag(findings, use, [&] {
    return concat("only ", rank, " of the 128 bits of ", origin->name, " are independent");
  });
}

}  // namespace

Findings test_values(const Draws& draws) {
  Findings findings;
  test_repeats(draws, findings);
  test_uniformity(draws, findings);
  test_rank(draws, Use::r, findings);
  test_rank(draws, Use::k_0, findings);
  return findings;
}

}  // namespace espcks::audit
