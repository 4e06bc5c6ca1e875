// spec/attack.md lists the rules.
#include "tools/attack/solver/solver.hpp"

#include <unordered_set>

#include "tools/attack/solver/query_search.hpp"
#include "tools/attack/solver/s_terms.hpp"
#include "tools/attack/solver/shared_x_terms.hpp"
#include "tools/attack/solver/upload_order.hpp"

namespace espcks::audit::attack {
namespace {

void intersect(std::vector<Unknown>& some, const std::vector<Unknown>& others) {
  std::erase_if(some, [&](Unknown one) { return std::ranges::count(others, one) == 0; });
}

std::size_t tags_set_in(const Observations::Row& row) {
  return static_cast<std::size_t>(std::ranges::count(row.tags, true, &Observations::Tag::is_set));
}

/// The unknowns of labels that are all different words: of the s-terms, or of the tokens between
/// two updates.
using DistinctUnknowns = std::map<Label, Unknown>;

class Solver {
 public:
  Solver(const PriorKnowledge& knowledge, const Observations& seen,
         SteadyClock::time_point deadline)
      : known_(knowledge),
        seen_(seen),
        deadline_(deadline),
        // The last quarter of the time is kept for reading off the words.
        rules_deadline_(deadline - (deadline - SteadyClock::now()) / 4),
        candidates_(knowledge.vocabulary, rules_deadline_) {
    for (const Observations::Search& search : seen.searches) {
      const bool has_rows = !search.rows.empty();
      s_terms_.push_back(has_rows ? unknown_for(search.s_term, s_term_labels_) : candidates_.add());
      if (has_rows && search.terms > 0)
        searches_.push_back(constraints_of(search, s_terms_.back()));
    }
    find_terms_of_tags();
    link_shared_x_terms();
  }

  NamedWords solve() {
    fit_row_counts(known_, seen_, s_terms_, candidates_);
    fit_shared_rows(known_, seen_, s_terms_, candidates_);
    UploadOrder order(known_, seen_, s_terms_);
    // Searching for queries is slow, so it is done again only where something has been learned.
    std::vector<std::size_t> last_uncertainty(searches_.size());
    std::size_t progress_before = 0;
    do {
      progress_before = progress(order);
      remove_taken_words(s_term_labels_);
      for (const auto& [batch, tokens] : token_labels_) remove_taken_words(tokens);
      narrow_s_term_options();
      order.infer(candidates_);
      for (std::size_t i = 0; i < searches_.size() && !candidates_.is_late(); ++i) {
        read_placed_rows(searches_[i], order);
        if (uncertainty_of(searches_[i]) == last_uncertainty[i]) continue;
        keep_words_of_fitting_queries(searches_[i]);
        list_x_term_words(searches_[i]);
        last_uncertainty[i] = uncertainty_of(searches_[i]);
      }
    } while (progress(order) != progress_before && !candidates_.is_late());
    const bool were_rules_late = candidates_.is_late();
    NamedWords named = named_words();
    named.was_cut_short = were_rules_late || SteadyClock::now() >= deadline_;
    return named;
  }

 private:
  Unknown unknown_for(Label label, DistinctUnknowns& unknowns) {
    if (!unknowns.contains(label)) unknowns[label] = candidates_.add();
    return unknowns[label];
  }

  SearchConstraints constraints_of(const Observations::Search& seen, Unknown s_term) {
    SearchConstraints search{&seen, s_term};
    for (const Label token : seen.tokens) {
      search.terms.push_back(unknown_for(token, token_labels_[seen.after_batch]));
    }
    // Where no tokens show, the x-terms get unknowns that no other search shares.
    if (search.terms.empty()) search.terms = {s_term};
    search.s_term_options = search.terms;
    while (search.terms.size() < seen.terms) search.terms.push_back(candidates_.add());

    // Every term is in every document of the answer.
    search.answer = known_.blocks_in(seen.answer);
    for (const Block block : search.answer) {
      candidates_.keep(s_term, known_.words_of(block));
      for (const Unknown term : search.terms) candidates_.keep(term, known_.words_of(block));
    }
    for (std::uint32_t batch = 1; batch <= seen.after_batch; ++batch) {
      search.unknown_rows += known_.unknown_rows(batch, seen_);
    }
    count_rows_by_class(search);
    return search;
  }

  void count_rows_by_class(SearchConstraints& search) const {
    const Observations::Search& seen = *search.seen;
    const Observations::Row& first = seen.rows.front();
    search.shows_x_term_counts = !first.tags.empty() && first.tags.front().is_set.has_value();
    if (!first.matches.has_value()) return;
    for (const Observations::Row& row : seen.rows) {
      std::vector<std::size_t>& by_class = search.rows_by_class[row.batch];
      by_class.resize(search.shows_x_term_counts ? seen.terms : 2);
      ++by_class[search.shows_x_term_counts ? tags_set_in(row) : std::size_t{row.matches == true}];
    }
    // A result that is not known takes up one of the matching rows, which are the last class.
    for (const auto& [id, batch] : seen.answer) {
      if (!known_.knows(id)) --search.rows_by_class[batch].back();
    }
  }

  [[nodiscard]] std::size_t number_of(const SearchConstraints& search) const {
    return static_cast<std::size_t>(search.seen - seen_.searches.data());
  }

  void link_shared_x_terms() {
    const std::vector<SharedXTerms> shared = shared_x_terms_in(seen_);
    std::map<std::size_t, const SearchConstraints*> by_number;
    for (const SearchConstraints& search : searches_) by_number[number_of(search)] = &search;
    for (SearchConstraints& search : searches_) {
      for (const auto& [other, count] : shared[number_of(search)])
        search.shared.push_back({by_number.at(other), count});
    }
  }

  /// Lists the words that its x-terms may be, for the searches that share one of them.
  void list_x_term_words(SearchConstraints& search) {
    if (search.shared.empty()) return;
    QuerySearch queries(known_, candidates_, search, rules_deadline_);
    if (const auto words = words_that_fit_as_x_terms(search, queries))
      search.x_term_words.emplace(words->begin(), words->end());
    if (queries.is_capped()) capped_.insert(search.seen);
  }

  /// Gives nothing if so many words fit that a list of them is not worth having.
  std::optional<std::set<WordRank>> words_that_fit_as_x_terms(const SearchConstraints& search,
                                                              QuerySearch& queries) const {
    std::set<WordRank> possible;
    bool has_open_term = false;
    if (search.x_term_words) {
      possible.insert(search.x_term_words->begin(), search.x_term_words->end());
    } else {
      std::vector<Unknown> terms = search.terms;
      if (search.s_term_options.size() == 1) std::erase(terms, search.s_term_options.front());
      has_open_term =
          std::ranges::any_of(terms, [&](Unknown term) { return candidates_.is_open(term); });
      // A token that may be the s-term can stay open though few words fit as an x-term.
      if (has_open_term && queries.allows_as_x_term(known_.unlisted_word())) return std::nullopt;
      for (const Unknown term : terms)
        possible.insert(candidates_.words(term).begin(), candidates_.words(term).end());
    }
    std::erase_if(possible, [&](WordRank word) { return !queries.allows_as_x_term(word); });
    if (has_open_term && possible.size() > Candidates::kLongestList) return std::nullopt;
    return possible;
  }

  [[nodiscard]] std::size_t words_ruled_out_as_x_terms(const SearchConstraints& search) const {
    return search.x_term_words ? 1 + known_.unlisted_word() - search.x_term_words->size() : 0;
  }

  /// Reads cross-tag-equality and keyword-equality. A cross-tag is of one x-term. Between two
  /// updates, that term's token is in every search where the tag occurs. If just one token is, then
  /// the tag is of that term, which is not the s-term.
  void find_terms_of_tags() {
    const auto for_each_tag = [&](const auto& visit) {
      for (SearchConstraints& search : searches_) {
        for (const Observations::Row& row : search.seen->rows) {
          for (const Observations::Tag& tag : row.tags) {
            if (tag.label) visit(search, tag, *tag.label);
          }
        }
      }
    };
    for_each_tag(
        [&](const SearchConstraints& search, const Observations::Tag& /*tag*/, Label label) {
          const auto terms =
              terms_of_tag_.try_emplace({search.seen->after_batch, label}, search.terms).first;
          intersect(terms->second, search.terms);
        });
    for_each_tag([&](SearchConstraints& search, const Observations::Tag& tag, Label /*label*/) {
      if (const auto term = term_of(tag, search)) std::erase(search.s_term_options, *term);
    });
  }

  [[nodiscard]] std::optional<Unknown> term_of(const Observations::Tag& tag,
                                               const SearchConstraints& search) const {
    if (!tag.label || search.seen->tokens.empty()) return std::nullopt;
    const std::vector<Unknown>& terms = terms_of_tag_.at({search.seen->after_batch, *tag.label});
    if (terms.size() != 1) return std::nullopt;
    return terms.front();
  }

  /// Reads keyword-equality, and the paper's own labels of s-terms. Different labels are different
  /// words, so a word that one label is known to be is no other's.
  void remove_taken_words(const DistinctUnknowns& unknowns) {
    std::unordered_set<WordRank> taken;
    for (const auto& [label, unknown] : unknowns) {
      if (const auto word = candidates_.only_word(unknown)) taken.insert(*word);
    }
    for (const auto& [label, unknown] : unknowns) {
      if (candidates_.only_word(unknown)) continue;
      candidates_.narrow(unknown, [&](WordRank word) { return !taken.contains(word); });
    }
  }

  /// Reads keyword-equality. Between two updates, an s-term has one token, and that token is no
  /// other s-term's.
  void narrow_s_term_options() {
    std::map<std::pair<Unknown, std::uint32_t>, std::vector<Unknown>> common_options;
    const auto options_of = [&](const SearchConstraints& search) -> std::vector<Unknown>& {
      const std::pair s_term_and_batch(search.s_term, search.seen->after_batch);
      return common_options.try_emplace(s_term_and_batch, search.s_term_options).first->second;
    };
    for (const SearchConstraints& search : searches_)
      intersect(options_of(search), search.s_term_options);

    std::map<Unknown, Unknown> s_term_of_token;
    for (const auto& [s_term_and_batch, options] : common_options) {
      if (options.size() == 1) s_term_of_token[options.front()] = s_term_and_batch.first;
    }
    for (SearchConstraints& search : searches_) {
      intersect(search.s_term_options, options_of(search));
      std::erase_if(search.s_term_options, [&](Unknown token) {
        return s_term_of_token.contains(token) && s_term_of_token[token] != search.s_term;
      });
    }
  }

  /// Reads upload-order and filter-bits. Where the order of an upload shows a row's document, and
  /// the filter shows which of its cross-tags are set, each x-term is known to be in that document
  /// or not.
  void read_placed_rows(SearchConstraints& search, const UploadOrder& order) {
    if (!search.shows_x_term_counts) return;
    search.placed_rows.clear();
    for (const Observations::Row& row : search.seen->rows) {
      const std::optional<Block> block = order.block_of(row);
      if (!block) continue;
      search.placed_rows.push_back({*block, tags_set_in(row)});
      for (const Observations::Tag& tag : row.tags) {
        const auto term = term_of(tag, search);
        if (term && tag.is_set == true) candidates_.keep(*term, known_.words_of(*block));
        if (term && tag.is_set == false && !candidates_.is_open(*term)) {
          candidates_.narrow(*term, [&](WordRank word) { return !known_.has(*block, word); });
        }
      }
    }
  }

  /// Removes each candidate that is in no query which fits this search.
  void keep_words_of_fitting_queries(SearchConstraints& search) {
    QuerySearch queries(known_, candidates_, search, rules_deadline_);
    std::vector<Unknown> options = search.s_term_options;
    std::erase_if(options, [&](Unknown token) { return !queries.allows_as_s_term(token); });
    std::vector<Unknown> unknowns{search.s_term};
    unknowns.insert(unknowns.end(), search.terms.begin(), search.terms.end());
    std::map<Unknown, std::vector<WordRank>> allowed;
    for (const Unknown unknown : unknowns) {
      if (allowed.contains(unknown)) continue;
      // If a word of no known document fits, so do too many others to be worth a list.
      if (candidates_.is_open(unknown) && queries.allows(unknown, known_.unlisted_word())) continue;
      std::ranges::copy_if(candidates_.words(unknown), std::back_inserter(allowed[unknown]),
                           [&](WordRank word) { return queries.allows(unknown, word); });
    }
    if (queries.is_capped()) capped_.insert(search.seen);
    for (const auto& words : allowed) {
      // Even if every word fits, the list is worth having, since `list_x_term_words` needs one.
      if (!candidates_.is_open(words.first) || words.second.size() <= Candidates::kLongestList)
        candidates_.keep(words.first, words.second);
    }
    search.s_term_options = options;
  }

  /// The number of things that are still open in a search. None of them ever grows, so the sum
  /// changes whenever anything has been learned about it.
  [[nodiscard]] std::size_t uncertainty_of(const SearchConstraints& search) const {
    const std::size_t unplaced_rows = search.seen->rows.size() - search.placed_rows.size();
    std::size_t open =
        candidates_.words(search.s_term).size() + search.s_term_options.size() + unplaced_rows;
    for (const Unknown term : search.terms) open += candidates_.words(term).size();
    for (const auto& shared : search.shared)
      open += 1 + known_.unlisted_word() - words_ruled_out_as_x_terms(*shared.other);
    return open;
  }

  /// Grows whenever any rule learns anything.
  [[nodiscard]] std::size_t progress(const UploadOrder& order) const {
    std::size_t steps = candidates_.changes() + order.placed();
    for (const SearchConstraints& search : searches_)
      steps +=
          search.terms.size() - search.s_term_options.size() + words_ruled_out_as_x_terms(search);
    return steps;
  }

  NamedWords named_words() {
    NamedWords named{std::vector<std::set<WordRank>>(seen_.searches.size())};
    const auto name_if_known = [&](std::size_t s, Unknown unknown) {
      if (const auto word = candidates_.only_word(unknown)) named.words[s].insert(*word);
    };
    for (std::size_t s = 0; s < seen_.searches.size(); ++s) {
      if (!seen_.searches[s].rows.empty()) name_if_known(s, s_terms_[s]);
    }
    for (const SearchConstraints& search : searches_) {
      const std::size_t s = number_of(search);
      for (const Unknown term : search.terms) name_if_known(s, term);
      // A word can be certain even if it is not known which term it is.
      QuerySearch queries(known_, candidates_, search, deadline_);
      named.words[s].merge(queries.certain_words());
      const bool is_whole = named.words[s].size() == search.terms.size();
      if (!is_whole && (queries.is_capped() || capped_.contains(search.seen))) ++named.capped;
    }
    return named;
  }

  KnownDocuments known_;
  const Observations& seen_;
  SteadyClock::time_point deadline_;
  SteadyClock::time_point rules_deadline_;
  Candidates candidates_;
  std::vector<Unknown> s_terms_;  // of each search
  DistinctUnknowns s_term_labels_;
  std::map<std::uint32_t, DistinctUnknowns> token_labels_;  // by the batch that they come after
  /// By that batch and a cross-tag's label, the terms that the tag may be of.
  std::map<std::pair<std::uint32_t, Label>, std::vector<Unknown>> terms_of_tag_;
  std::vector<SearchConstraints> searches_;  // those that have rows and a number of terms
  std::set<const Observations::Search*> capped_;
};

}  // namespace

NamedWords name_words(const PriorKnowledge& knowledge, const Observations& seen,
                      SteadyClock::time_point deadline) {
  return Solver(knowledge, seen, deadline).solve();
}

}  // namespace espcks::audit::attack
