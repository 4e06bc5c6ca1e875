#pragma once

#include "audit/plain/plain_index.hpp"
#include "audit/seen/observers.hpp"

/// Puts a confirmed fact before a reader. The view must have the history's searches and rows.
namespace espcks::audit {

/// The documents and words behind a fact, which its observer does not know. It may be empty.
std::string plaintext_of(const Fact& fact, const PlainIndex& index);

/// What the observer knows, and then that plaintext.
std::string evidence_of(const Fact& fact, const PlainIndex& index);

/// Which of the search's x-terms the row's document has, and which it lacks.
std::string x_terms_of(const PlainIndex& index, std::size_t search, std::size_t row);

}  // namespace espcks::audit
