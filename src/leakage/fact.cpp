#include "leakage/fact.hpp"

namespace espcks::audit {
namespace {

template <class Type>
concept AboutARow = requires(Type fact) { fact.row; };

}  // namespace

FindingKind kind_of(const Fact& fact) {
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
  return std::visit([](const auto& known) { return known.sentence(); }, fact);
}

}  // namespace espcks::audit
