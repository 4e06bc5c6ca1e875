// Keeps the possible words of each label, and strikes out those that fit no query, until nothing
// changes. spec/attack.md lists the rules.
#include "audit/attack/solver.hpp"

#include <unordered_set>

#include "audit/attack/fitter.hpp"
#include "audit/attack/layout.hpp"
#include "audit/attack/s_terms.hpp"

namespace espcks::audit::attack {
namespace {

void intersect(std::vector<Unknown>& some, const std::vector<Unknown>& others) {
  std::erase_if(some, [&](Unknown one) { return std::ranges::count(others, one) == 0; });
}

std::size_t tags_set_in(const Sightings::Row& row) {
  return static_cast<std::size_t>(std::ranges::count(row.tags, true, &Sightings::Tag::is_set));
}

class Solver {
 public:
  Solver(const Knowledge& knowledge, const Sightings& seen)
      : known_(knowledge), seen_(seen), unknowns_(knowledge.vocabulary) {
    std::map<std::size_t, Unknown> s_terms;
    for (const Sightings::Search& search : seen.searches) {
      s_terms_.push_back(search.rows.empty() ? unknowns_.add()
                                             : unknown_for(search.s_term, s_terms, 0));
      if (!search.rows.empty() && search.terms > 0) add_clue(search, s_terms_.back());
    }
    find_terms_of_tags();
  }

  Naming solve() {
    fit_row_counts(known_, seen_, s_terms_, unknowns_);
    fit_shared_rows(known_, seen_, s_terms_, unknowns_);
    Layout layout(known_, seen_, s_terms_);
    std::vector<std::size_t> sizes(clues_.size());
    for (std::size_t before = SIZE_MAX;
         std::exchange(before, progress(layout)) != progress(layout);) {
      tell_labels_apart();
      share_roles();
      layout.infer(unknowns_);
      for (std::size_t c = 0; c < clues_.size(); ++c) {
        read_placed_rows(clues_[c], layout);
        if (sizes[c] == size_of(clues_[c])) continue;
        strike_out(clues_[c]);
        sizes[c] = size_of(clues_[c]);
      }
    }
    return naming();
  }

 private:
  /// Labels of one `pool` are different words: all s-terms, or the tokens between two updates.
  Unknown unknown_for(std::size_t label, std::map<std::size_t, Unknown>& made, std::size_t pool) {
    if (!made.contains(label)) pools_[pool].push_back(made[label] = unknowns_.add());
    return made[label];
  }

  void add_clue(const Sightings::Search& search, Unknown s_term) {
    Clue clue{&search, s_term};
    for (const std::size_t token : search.tokens)
      clue.terms.push_back(unknown_for(token, tokens_, 1 + search.after_batch));
    if (clue.terms.empty()) clue.terms = {s_term};
    clue.roles = clue.terms;
    while (clue.terms.size() < search.terms) clue.terms.push_back(unknowns_.add());
    clue.answer = known_.blocks_in(search.answer);
    for (const Block block : clue.answer) {
      unknowns_.keep(s_term, known_.words_of(block));
      for (const Unknown term : clue.terms) unknowns_.keep(term, known_.words_of(block));
    }
    for (std::uint32_t batch = 1; batch <= search.after_batch; ++batch)
      clue.unknown_rows += known_.unknown_rows(batch, seen_);

    const Sightings::Row& first = search.rows.front();
    clue.is_counted = !first.tags.empty() && first.tags.front().is_set.has_value();
    if (first.matches) {
      for (const Sightings::Row& row : search.rows) {
        clue.room[row.batch].resize(clue.is_counted ? search.terms : 2);
        ++clue.room[row.batch]
                   [clue.is_counted ? tags_set_in(row) : std::size_t{row.matches == true}];
      }
      for (const auto& [id, batch] : search.answer)
        clue.room[batch].back() -= known_.knows(id) ? 0U : 1U;
    }
    clues_.push_back(std::move(clue));
  }

  /// A cross-tag is of a token that all its searches between two updates have, and of no s-term.
  void find_terms_of_tags() {
    for (const Clue& clue : clues_) {
      for (const Sightings::Row& row : clue.seen->rows) {
        for (const Sightings::Tag& tag : row.tags) {
          intersect(terms_of_tag_.try_emplace({clue.seen->after_batch, tag.label}, clue.terms)
                        .first->second,
                    clue.terms);
        }
      }
    }
    for (Clue& clue : clues_) {
      for (const Sightings::Row& row : clue.seen->rows) {
        for (const Sightings::Tag& tag : row.tags) {
          if (const auto term = term_of(tag, clue)) std::erase(clue.roles, *term);
        }
      }
    }
  }

  [[nodiscard]] std::optional<Unknown> term_of(const Sightings::Tag& tag, const Clue& clue) const {
    const std::vector<Unknown>& terms = terms_of_tag_.at({clue.seen->after_batch, tag.label});
    return terms.size() == 1 && !clue.seen->tokens.empty() ? std::optional(terms[0]) : std::nullopt;
  }

  void tell_labels_apart() {
    for (const auto& [number, pool] : pools_) {
      std::unordered_set<Word> taken;
      for (const Unknown unknown : pool) {
        if (const auto word = unknowns_.settled(unknown)) taken.insert(*word);
      }
      for (const Unknown unknown : pool) {
        if (!unknowns_.settled(unknown))
          unknowns_.narrow(unknown, [&](Word word) { return !taken.contains(word); });
      }
    }
  }

  /// Between two updates an s-term has one token, and that token is no other s-term's.
  void share_roles() {
    std::map<std::pair<Unknown, std::uint32_t>, std::vector<Unknown>> shared;
    for (const Clue& clue : clues_) {
      intersect(shared.try_emplace({clue.s_term, clue.seen->after_batch}, clue.roles).first->second,
                clue.roles);
    }
    std::map<Unknown, Unknown> s_term_of;
    for (const auto& [key, roles] : shared) {
      if (roles.size() == 1) s_term_of[roles[0]] = key.first;
    }
    for (Clue& clue : clues_) {
      intersect(clue.roles, shared[{clue.s_term, clue.seen->after_batch}]);
      std::erase_if(clue.roles, [&](Unknown role) {
        return s_term_of.contains(role) && s_term_of[role] != clue.s_term;
      });
    }
  }

  void read_placed_rows(Clue& clue, const Layout& layout) {
    if (!clue.is_counted) return;
    clue.held.clear();
    for (const Sightings::Row& row : clue.seen->rows) {
      const std::optional<Block> block = layout.block_of(row);
      if (!block) continue;
      clue.held.emplace_back(*block, tags_set_in(row));
      for (const Sightings::Tag& tag : row.tags) {
        const auto term = term_of(tag, clue);
        if (term && tag.is_set == true) unknowns_.keep(*term, known_.words_of(*block));
        if (term && tag.is_set == false && !unknowns_.is_open(*term)) {
          unknowns_.narrow(*term, [&](Word word) { return !known_.has(*block, word); });
        }
      }
    }
  }

  void strike_out(Clue& clue) {
    Fitter fitter(known_, unknowns_, clue);
    std::vector<Unknown> roles = clue.roles;
    std::erase_if(roles, [&](Unknown role) { return !fitter.allows_role(role); });
    std::map<Unknown, std::vector<Word>> allowed;
    std::vector<Unknown> unknowns = clue.terms;
    unknowns.insert(unknowns.begin(), clue.s_term);
    for (const Unknown unknown : unknowns) {
      // If a word of no known document fits, so do too many others to be worth a list.
      if (allowed.contains(unknown) ||
          (unknowns_.is_open(unknown) && fitter.allows(unknown, known_.stranger())))
        continue;
      std::ranges::copy_if(unknowns_.words(unknown), std::back_inserter(allowed[unknown]),
                           [&](Word word) { return fitter.allows(unknown, word); });
    }
    if (fitter.is_capped()) capped_.insert(clue.seen);
    for (const auto& words : allowed) {
      unknowns_.narrow(words.first,
                       [&](Word word) { return std::ranges::binary_search(words.second, word); });
    }
    clue.roles = roles;
  }

  /// Changes whenever there is more to go on, since each of its parts moves one way.
  [[nodiscard]] std::size_t size_of(const Clue& clue) const {
    std::size_t size = unknowns_.words(clue.s_term).size() + clue.roles.size() +
                       clue.seen->rows.size() - clue.held.size();
    for (const Unknown term : clue.terms) size += unknowns_.words(term).size();
    return size;
  }

  [[nodiscard]] std::size_t progress(const Layout& layout) const {
    std::size_t steps = unknowns_.changes() + layout.placed();
    for (const Clue& clue : clues_) steps += clue.terms.size() - clue.roles.size();
    return steps;
  }

  Naming naming() {
    Naming named{std::vector<std::set<Word>>(seen_.searches.size())};
    const auto add_settled = [&](std::size_t s, Unknown unknown) {
      if (const auto word = unknowns_.settled(unknown)) named.words[s].insert(*word);
    };
    for (std::size_t s = 0; s < seen_.searches.size(); ++s) {
      if (!seen_.searches[s].rows.empty()) add_settled(s, s_terms_[s]);
    }
    for (const Clue& clue : clues_) {
      const auto s = static_cast<std::size_t>(clue.seen - seen_.searches.data());
      for (const Unknown term : clue.terms) add_settled(s, term);
      Fitter fitter(known_, unknowns_, clue);
      named.words[s].merge(fitter.certain_words());
      const bool is_whole = named.words[s].size() == clue.terms.size();
      if (!is_whole && (fitter.is_capped() || capped_.contains(clue.seen))) ++named.capped;
    }
    return named;
  }

  Known known_;
  const Sightings& seen_;
  Unknowns unknowns_;
  std::vector<Unknown> s_terms_;  // of each search
  std::map<std::size_t, Unknown> tokens_;
  std::map<std::size_t, std::vector<Unknown>> pools_;
  std::map<std::pair<std::uint32_t, std::size_t>, std::vector<Unknown>> terms_of_tag_;
  std::vector<Clue> clues_;
  std::set<const Sightings::Search*> capped_;
};

}  // namespace

Naming name_words(const Knowledge& knowledge, const Sightings& seen) {
  return Solver(knowledge, seen).solve();
}

}  // namespace espcks::audit::attack
