#include "leakage/evidence.hpp"

#include "leakage/finding.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using scheme::Op;

/// Several lambdas as one visitor for `std::visit`.
template <class... Lambdas>
struct Overloaded : Lambdas... {
  using Lambdas::operator()...;
};

// Clang deduces this by itself only from version 17.
template <class... Lambdas>
Overloaded(Lambdas...) -> Overloaded<Lambdas...>;

std::string some_words(const auto& words) { return listed(words, in_quotes, 5); }

std::string words_where(const auto& words, const auto& holds) {
  Words found;
  std::ranges::copy_if(words, std::back_inserter(found), holds);
  return some_words(found);
}

std::string words_in_both(const auto& words, const Words& others) {
  return words_where(words,
                     [&](const std::string& w) { return std::ranges::count(others, w) > 0; });
}

const PlainRow& plain_row(const PlainIndex& index, RowIndex row) {
  return index.plan(row.search).rows[row.row];
}

std::string document_of(const PlainIndex& index, RowIndex row) {
  const PlainRow& plain = plain_row(index, row);
  return concat(plain.op == Op::del ? "the deletion from document " : "document ",
                in_quotes(index.history().name_of(plain.id)));
}

}  // namespace

std::string x_terms_of(const PlainIndex& index, RowIndex row) {
  const PlainPlan& plan = index.plan(row.search);
  const PlainRow& plain = plain_row(index, row);
  Words held;
  Words lost;
  Words lacked;
  for (const std::string& w : plan.x_terms) {
    const auto got = [&](Op op) {
      return index.first(op, plain.id, w, plan.after_batch) != nullptr;
    };
    if (!got(plain.op)) {
      lacked.push_back(w);
    } else if (plain.op == Op::add && got(Op::del)) {
      lost.push_back(w);
    } else {
      held.push_back(w);
    }
  }
  std::string clauses;
  const auto add_clause = [&](const char* verb, const Words& words) {
    if (!words.empty()) clauses += concat(clauses.empty() ? " " : " and ", verb, some_words(words));
  };
  add_clause("has ", held);
  add_clause("once had ", lost);
  add_clause("lacks ", lacked);
  return document_of(index, row) + clauses;
}

std::string plaintext_of(const Fact& fact, const PlainIndex& index) {
  const std::vector<PlainSearch>& searches = index.history().searches;
  const Overloaded plaintext{
      [&](const fact::XTermsHeld& count) { return x_terms_of(index, count.row); },
      [&](const fact::LaterAdded& link) {
        return concat(document_of(index, link.row), " gains ",
                      some_words(index.x_terms_gained(link.row.search, link.row.row, link.batch)));
      },
      [&](const fact::SharedTerms& shared) {
        return "both have " + words_in_both(searches[shared.search].query(),
                                            searches[shared.earlier_search].words);
      },
      [&](const fact::AbsentTerms& absent) {
        const PlainSearch& search = searches[absent.search];
        const auto is_absent = [&](const auto& w) {
          return index.rows(w, search.after_batch).empty();
        };
        return "no document ever had " + words_where(search.query(), is_absent);
      },
      [&](const fact::SameCrossTag& repeat) {
        return concat(document_of(index, repeat.row), " is tested again for ",
                      words_in_both(index.plan(repeat.row.search).x_terms,
                                    index.plan(repeat.earlier_row.search).x_terms));
      },
      [&](const fact::RowMatches& match) {
        const bool is_deletion = plain_row(index, match.row).op == Op::del;
        return concat(document_of(index, match.row), is_deletion ? " has " : " had ",
                      some_words(searches[match.row.search].query()));
      },
      [&](const fact::QuerySize& size) {
        return "it is for " + some_words(searches[size.search].query());
      },
      [&](const fact::PlaceInBatch& place) {
        return concat("it is the triple of ", document_of(index, place.row), " for ",
                      in_quotes(index.plan(place.row.search).s_term));
      },
      [](const auto& /*size_of_an_update*/) { return std::string(); }};
  return std::visit(plaintext, fact);
}

std::string evidence_of(const Fact& fact, const PlainIndex& index) {
  const std::string plaintext = plaintext_of(fact, index);
  const bool depends_on_reading = is<fact::PlaceInBatch, fact::BatchSize>(fact);
  return concat(describe(fact), plaintext.empty() ? "" : ": ", plaintext,
                depends_on_reading ? "; a leak only if a batch has one timestamp" : "");
}

}  // namespace espcks::audit
