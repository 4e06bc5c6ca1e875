#include "audit/view/fact.hpp"

#include "support/text.hpp"

namespace espcks::audit {
namespace {

std::string sentence(const fact::FilterLoad& load) {
  return concat("the bits are readable after batch ", load.batch, ": about ",
                counted(load.triples, "different triple"));
}

std::string sentence(const fact::XTermsHeld& count) {
  return concat(describe(count.row), " fails with exactly ", counted(count.held, "x-term"),
                " held");
}

std::string sentence(const fact::LaterAdded& link) {
  return concat("batch ", link.batch, " adds a searched word to ", describe(link.row));
}

std::string sentence(const fact::SharedTerms& shared) {
  return concat("search ", shared.search + 1, " repeats ", counted(shared.keywords, "keyword"),
                " of search ", shared.earlier_search + 1);
}

std::string sentence(const fact::AbsentTerms& absent) {
  return concat("search ", absent.search + 1, " has exactly ", counted(absent.keywords, "keyword"),
                " never added");
}

std::string sentence(const fact::SameCrossTag& repeat) {
  return concat(describe(repeat.row), " repeats a cross-tag of search ",
                repeat.earlier_row.search + 1);
}

// A match is shown to a reader only where the paper's function does not give it.
std::string sentence(const fact::RowMatches& match) {
  return concat(describe(match.row), " matches and is not in TimeDB(q)");
}

std::string sentence(const fact::BatchSize& size) {
  return concat("batch ", size.batch, " has ", counted(size.triples, "triple"));
}

std::string sentence(const fact::VocabularySize& size) {
  return concat("the index has ", counted(size.keywords, "keyword"), " after batch ", size.batch);
}

std::string sentence(const fact::QuerySize& size) {
  return concat("search ", size.search + 1, " has ", counted(size.keywords, "keyword"));
}

std::string sentence(const fact::PlaceInBatch& place) {
  return concat(describe(place.row), " is entry ", place.entry + 1, " of its batch");
}

template <class Type>
concept AboutARow = requires(Type fact) { fact.row; };

}  // namespace

Kind kind_of(const Fact& fact) {
  return std::visit([]<class Type>(const Type& /*fact*/) { return Type::kKind; }, fact);
}

Phase phase_of(const Fact& fact) {
  return std::visit([]<class Type>(const Type& /*fact*/) { return Type::kPhase; }, fact);
}

std::size_t batch_or_search_of(const Fact& fact) {
  const auto step = []<class Type>(const Type& known) {
    if constexpr (Type::kPhase == Phase::update) {
      return known.batch;
    } else if constexpr (AboutARow<Type>) {
      return known.row.search;
    } else {
      return known.search;
    }
  };
  return std::visit(step, fact);
}

std::optional<RowIndex> row_of(const Fact& fact) {
  const auto row = []<class Type>(const Type& known) -> std::optional<RowIndex> {
    if constexpr (AboutARow<Type>) return known.row;
    return std::nullopt;
  };
  return std::visit(row, fact);
}

std::string describe(const Fact& fact) {
  return std::visit([](const auto& known) { return sentence(known); }, fact);
}

}  // namespace espcks::audit
