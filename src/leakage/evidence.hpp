#pragma once

#include "leakage/fact.hpp"
#include "leakage/history/plain_index.hpp"

/// A confirmed fact in words, with the plaintext that it gives away.
namespace espcks::audit {

/// The documents and words behind a fact, which its observer does not know. It may be empty.
std::string plaintext_of(const Fact& fact, const PlainIndex& index);

/// What the observer knows, and then that plaintext.
std::string evidence_of(const Fact& fact, const PlainIndex& index);

/// Which of the search's x-terms the row's document has, and which it lacks.
std::string x_terms_of(const PlainIndex& index, RowIndex row);

}  // namespace espcks::audit
