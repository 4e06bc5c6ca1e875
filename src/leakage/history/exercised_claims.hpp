#pragma once

#include "leakage/history/plain_index.hpp"

namespace espcks::audit {

/// Which of the paper's claims a history gives a chance to fail.
struct ExercisedClaims {
  bool updates = false;
  bool searches = false;
  bool failing_rows = false;   // a row fails with two or more x-terms, whose results could show
  bool later_updates = false;  // an update has a word that was searched for before
  bool deleted_rows = false;   // a search has the row of a document that lost one of its words
  /// No search runs while a document is partly deleted, or after a deleted id was used again.
  bool keeps_precondition = true;
};

ExercisedClaims claims_exercised_by(const PlainIndex& index);

/// Whether the batch has a triple, and comes after a search of an index that had a keyword.
bool follows_a_search(const PlainIndex& index, std::size_t batch);

}  // namespace espcks::audit
