#pragma once

#include <algorithm>

#include "leakage/history/history.hpp"
#include "scheme/store/store.hpp"

/// A RapidCheck state machine that holds the real parties to a plaintext model.
namespace espcks::audit {

using WordSet = std::set<std::string>;

/// The plaintext model. `retired` and `open` state the paper profile's precondition: an id gets
/// its words in one batch, loses them all at once, and is never used again.
struct Model {
  bool keeps_precondition = false;
  std::map<std::string, WordSet> documents;
  std::set<std::string> retired;
  std::set<std::string> open;

  [[nodiscard]] Names search(const WordSet& query) const {
    Names names;
    for (const auto& [name, words] : documents) {
      if (std::ranges::includes(words, query)) names.insert(name);
    }
    return names;
  }
};

std::string draw_name(const char* prefix, int count);
WordSet draw_words(int vocabulary);

/// Draws one history and runs it. Without a store, the server's is in memory.
void check_machine(scheme::Profile profile, bool keeps_precondition, store::Store* store = nullptr);

}  // namespace espcks::audit
