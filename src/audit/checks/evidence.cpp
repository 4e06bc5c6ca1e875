#include "audit/checks/evidence.hpp"

#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using About = Fact::About;
using scheme::Op;

std::string words_where(const auto& words, const auto& holds) {
  Words found;
  std::ranges::copy_if(words, std::back_inserter(found), holds);
  return listed(found, in_quotes, 5);
}

std::string document_of(const PlainIndex& index, const PlainRow& row) {
  return concat(row.op == Op::del ? "the deletion from document " : "document ",
                in_quotes(index.history().name_of(row.id)));
}

std::string plaintext_of_row(const Fact& fact, const PlainIndex& index) {
  const PlainPlan& plan = index.plan(fact.step);
  const PlainRow& row = plan.rows[fact.row];
  const std::string document = document_of(index, row);
  if (fact.about == About::later_added) {
    const auto batch = static_cast<std::uint32_t>(fact.value);
    return concat(document, " gains ", words_where(plan.x_terms, [&](const std::string& w) {
                    const PlainRow* added = index.first(row.op, row.id, w, batch);
                    return added != nullptr && added->batch == batch;
                  }));
  }
  if (fact.about == About::same_cross_tag) {
    const Words& earlier = index.plan(fact.other_step).x_terms;
    return concat(document, " is tested again for ", words_where(plan.x_terms, [&](auto& w) {
                    return std::ranges::count(earlier, w) > 0;
                  }));
  }
  const std::string query = listed(index.history().searches[fact.step].query(), in_quotes, 5);
  return concat(document, row.op == Op::del ? " has " : " had ", query);
}

}  // namespace

std::string x_terms_of(const PlainIndex& index, std::size_t search, std::size_t row) {
  const PlainPlan& plan = index.plan(search);
  const PlainRow& plain = plan.rows[row];
  std::map<std::size_t, Words> by_verb;
  constexpr std::array kVerbs{"has ", "once had ", "lacks "};
  for (const std::string& w : plan.x_terms) {
    const auto got = [&](Op op) {
      return index.first(op, plain.id, w, plan.after_batch) != nullptr;
    };
    const bool was_lost = plain.op == Op::add && got(Op::del);
    by_verb[got(plain.op) ? (was_lost ? 1 : 0) : 2].push_back(w);
  }
  std::string text;
  for (const auto& [verb, words] : by_verb) {
    text += concat(text.empty() ? " " : " and ", kVerbs.at(verb), listed(words, in_quotes, 5));
  }
  return document_of(index, plain) + text;
}

std::string plaintext_of(const Fact& fact, const PlainIndex& index) {
  const auto& searches = index.history().searches;
  switch (fact.about) {
    case About::x_terms_held: return x_terms_of(index, fact.step, fact.row);
    case About::later_added:
    case About::same_cross_tag:
    case About::row_matches: return plaintext_of_row(fact, index);
    case About::shared_terms:
      return "both have " + words_where(searches[fact.step].query(), [&](const std::string& w) {
               return std::ranges::count(searches[fact.other_step].words, w) > 0;
             });
    case About::absent_terms:
      return "no document ever had " +
             words_where(searches[fact.step].query(), [&](const std::string& w) {
               return index.rows(w, searches[fact.step].after_batch).empty();
             });
    case About::terms: return "it is for " + listed(searches[fact.step].query(), in_quotes, 5);
    default: return "";
  }
}

std::string evidence_of(const Fact& fact, const PlainIndex& index) {
  const std::string plaintext = plaintext_of(fact, index);
  return concat(describe(fact), plaintext.empty() ? "" : ": ", plaintext);
}

}  // namespace espcks::audit
