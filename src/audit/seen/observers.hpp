#pragma once

#include "audit/seen/view.hpp"
#include "scheme/blocks/bloom.hpp"

/// Curious servers. Each gets the view and nothing else: no key, no history, no profile's name.
namespace espcks::audit {

/// One thing that an observer claims to know. Searches and rows count from 0, batches from 1.
struct Fact {
  enum class About : std::uint8_t {
    filter_load,     // the filter holds about `value` cross-tags after batch `step`
    x_terms_held,    // `row` of search `step` fails, with `value` of the x-terms
    later_added,     // batch `value` gave `row` of search `step` one of that search's x-terms
    shared_terms,    // search `step` has `value` keywords of search `other_step`
    absent_terms,    // `value` keywords of search `step` were never added
    same_cross_tag,  // `row` of search `step` shares one with `other_row` of `other_step`
    row_matches,     // `row` of search `step` has every x-term
    triples,         // batch `step` has `value` triples
    vocabulary,      // `value` keywords exist after batch `step`
    terms,           // search `step` has `value` keywords
  };

  About about = About::terms;
  std::size_t step = 0;
  std::size_t row = 0;
  std::size_t other_step = 0;
  std::size_t other_row = 0;
  std::size_t value = 0;

  auto operator<=>(const Fact&) const = default;
};

Kind kind_of(const Fact& fact);
Phase phase_of(const Fact& fact);
std::string describe(const Fact& fact);

/// For each batch, the filter's bits if the server can read them.
using Filters = std::vector<std::optional<scheme::BloomFilter>>;
Filters read_filters(const View& view);

/// What all the observers extract, sorted.
std::vector<Fact> observe(const View& view);

}  // namespace espcks::audit
