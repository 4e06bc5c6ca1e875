#pragma once

#include "leakage/view/view.hpp"
#include "scheme/blocks/bloom.hpp"

/// An observer is a curious server that looks for one leak. It gets the view and nothing else: no
/// key and no history. Only that of F9 asks which profile ran. The others find their leak wherever
/// it is. ../compare.cpp then checks each fact that it states against the plaintext.
namespace espcks::audit {

/// For Setup and then each batch, the filter's bits if the server can read them.
using Filters = std::vector<std::optional<scheme::BloomFilter>>;
Filters read_filters(const View& view);

/// How many trials the statistical observer of F9 has.
std::size_t pairs_of_rows_to_order(const View& view);

/// What all the observers extract, sorted.
std::vector<Fact> observe(const View& view);

}  // namespace espcks::audit
