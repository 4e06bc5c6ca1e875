#pragma once

#include <set>

#include "leakage/labeller.hpp"
#include "leakage/view/view.hpp"

/// All that the attacker is given.
namespace espcks::audit::attack {

/// A word's place in the vocabulary, which is in byte order. The attacker never has its text.
using WordRank = std::uint32_t;

/// What the server knew beforehand.
struct PriorKnowledge {
  /// One version of a document. Under R2 it is added whole, and deleted whole.
  struct Version {
    scheme::Id id{};
    std::vector<WordRank> words;  // ascending
    std::uint32_t added = 0;      // in this batch
    std::uint32_t deleted = 0;    // in this batch, or 0 if it never was
  };

  std::size_t vocabulary = 0;     // the number of words
  std::vector<Version> versions;  // of the known documents only
  std::size_t unknown_documents = 0;
};

/// The stored ids that answered a search, each with the batch that added it.
using Answer = std::map<scheme::Id, std::uint32_t>;

/// What the server saw. Whatever a level of leakage does not show is left empty. Four fields are
/// channels, which an experiment can hide, and their comments start with the channel's name.
struct Observations {
  struct Tag {
    std::optional<Label> label;  // cross-tag-equality: equal for equal cross-tags (F5)
    std::optional<bool> is_set;  // filter-bits: if the filter can be read (F1)
  };
  struct Row {
    std::uint32_t batch = 0;
    std::optional<bool> matches;
    std::optional<std::size_t> position;  // upload-order: of its entry in its batch (F9)
    std::vector<Tag> tags;
  };
  struct Search {
    std::uint32_t after_batch = 0;
    std::size_t terms = 0;      // their number, or 0 if it does not show
    Label s_term = 0;           // equal for equal s-terms, if there is a row
    std::vector<Label> tokens;  // keyword-equality: equal for equal words between updates (F4)
    std::vector<Row> rows;
    Answer answer;  // not from the view, which has no fetches, but what they would show
  };

  std::vector<std::size_t> batch_sizes;  // from Setup's on
  std::vector<Search> searches;
};

inline constexpr std::array kChannels{FindingKind::upload_order, FindingKind::filter_bits,
                                      FindingKind::keyword_equality,
                                      FindingKind::cross_tag_equality};

/// Empties the field of one of `kChannels`, so that no rule can use it by mistake. Fresh labels
/// would not do, since the solver takes different labels for different words.
void erase_channel(FindingKind channel, Observations& seen);

/// Those of `kChannels` whose field is not empty everywhere.
std::set<FindingKind> channels_in(const Observations& seen);

/// `fetched` has each search's answer, which a vault's fetches show. A row gets its place in its
/// upload whatever the profile, so the caller erases that if the upload was sorted.
Observations observations_in(const View& view, const std::vector<Answer>& fetched);

}  // namespace espcks::audit::attack
