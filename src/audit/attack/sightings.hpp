#pragma once

#include "audit/seen/view.hpp"

/// All that the attacker is given. Nothing in this folder can reach a history; see ci/layers.py.
namespace espcks::audit::attack {

/// A word's place in the vocabulary, which is in byte order.
using Word = std::uint32_t;

/// What the server knew beforehand.
struct Knowledge {
  /// One version of a document. Under R2 it is added whole, and deleted whole.
  struct Version {
    scheme::Id id{};
    std::vector<Word> words;  // ascending
    std::uint32_t added = 0;
    std::uint32_t deleted = 0;  // or 0
  };

  std::size_t vocabulary = 0;
  std::vector<Version> versions;
  std::size_t unknown_documents = 0;
};

/// The stored ids that answered a search, each with the batch that added it.
using Answer = std::map<scheme::Id, std::uint32_t>;

/// What the server saw. Whatever a level of leakage does not show is left empty.
struct Sightings {
  struct Tag {
    std::size_t label = 0;
    std::optional<bool> is_set;
  };
  struct Row {
    std::uint32_t batch = 0;
    std::optional<bool> matches;
    std::optional<std::size_t> position;  // of its entry, in a batch that keeps the order of L
    std::vector<Tag> tags;
  };
  struct Search {
    std::uint32_t after_batch = 0;
    std::size_t terms = 0;
    std::size_t s_term = 0;           // a label, if there is a row
    std::vector<std::size_t> tokens;  // labels, which last until the next update
    std::vector<Row> rows;
    Answer answer;
  };

  std::vector<std::size_t> batch_sizes;  // from Setup's on
  std::vector<Search> searches;
};

/// `fetched` has each search's answer, which a vault's fetches show.
Sightings sightings_in(const View& view, const std::vector<Answer>& fetched);

}  // namespace espcks::audit::attack
