// Plays Games 2 and 3 of the paper's appendix, as far as a server needs them to compute cross-tags.
// proofs-notes/note.md explains the result.
#include <gtest/gtest.h>

#include <iostream>

#include "leakage/history/plain_index.hpp"
#include "scheme/crypto/group.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "support/text.hpp"
#include "tests/helpers/helpers.hpp"

namespace espcks::audit {
namespace {

using crypto::Point;
using crypto::Scalar;

struct Rules {
  bool has_random_alpha = false;  // Game 3, and otherwise Game 2
  bool uses_array_b = true;       // for the token of a triple that was never written
};

/// One run of a game. Since Game 1, the PRFs are random functions.
class Game {
 public:
  Game(Rules rules, crypto::Random& random) : rules_(rules), random_(random) {}

  /// xtoken^alpha for row j of a search and one x-term, as the server computes it.
  Point cross_tag(const PlainIndex& index, const PlainPlan& q, std::size_t j,
                  const std::string& w) {
    const PlainRow& row = q.rows[j];
    const Scalar X = random_function("G_X", w);
    const Scalar Y = random_function("G_Y", to_hex(row.id), static_cast<int>(row.op));
    const Scalar Z = random_function("G_Z", q.s_term, j);
    const Scalar alpha =
        rules_.has_random_alpha ? random_function("alpha", q.s_term, j) : Y * crypto::inverse(Z);
    const bool is_in_array_a = index.first(row.op, row.id, w, q.after_batch) != nullptr;
    const Point xtoken = is_in_array_a || !rules_.uses_array_b
                             ? crypto::power(crypto::power_of_g(X * Y), crypto::inverse(alpha))
                             : crypto::power_of_g(X * Z);
    return crypto::power(xtoken, alpha);
  }

 private:
  Scalar random_function(const auto&... input) {
    const auto [value, is_new] = values_.try_emplace((concat(input, "|") + ...));
    if (is_new) value->second = crypto::to_scalar(random_.draw<Fixed<64, struct Wide>>());
    return value->second;
  }

  Rules rules_;
  crypto::Random& random_;
  std::map<std::string, Scalar> values_;
};

/// The share of runs in which the server computes some cross-tag twice.
double chance_of_a_repeat(const std::string& workload, Rules rules) {
  constexpr int kRuns = 200;
  const History history =
      make_history(testing::shipped_workload(workload), UpdatePolicy::as_written);
  const PlainIndex index(history);
  crypto::SeededRandom random(1, "games");
  int repeats = 0;
  for (int run = 0; run < kRuns; ++run) {
    Game game(rules, random);
    std::set<Point> seen;
    bool has_repeat = false;
    for (std::size_t s = 0; s < history.searches.size(); ++s) {
      const PlainPlan& q = index.plan(s);
      for (std::size_t j = 0; j < q.rows.size(); ++j) {
        for (const std::string& w : q.x_terms)
          has_repeat |= !seen.insert(game.cross_tag(index, q, j, w)).second;
      }
    }
    repeats += has_repeat ? 1 : 0;
  }
  return repeats / double{kRuns};
}

double advantage_on(const std::string& workload, bool uses_array_b) {
  const double in_game_2 = chance_of_a_repeat(workload, {false, uses_array_b});
  const double in_game_3 = chance_of_a_repeat(workload, {true, uses_array_b});
  std::cout << workload << (uses_array_b ? ", with array B" : ", without array B")
            << ": a cross-tag recurs with chance " << in_game_2 << " in Game 2 and " << in_game_3
            << " in Game 3\n";
  return in_game_2 - in_game_3;
}

TEST(Games, AnAbsentTagUnderTwoSTermsTellsGame2FromGame3) {
  EXPECT_EQ(advantage_on("witnesses/unasked-pair.1.txt", /*uses_array_b=*/true), 1);
}

TEST(Games, ThatTestFailsIfArrayBIsNeverUsed) {
  EXPECT_EQ(advantage_on("witnesses/unasked-pair.1.txt", /*uses_array_b=*/false), 0);
}

TEST(Games, ThatTestFailsOnATagThatIsPresentOrDoesNotRecur) {
  EXPECT_EQ(advantage_on("shared-term.txt", /*uses_array_b=*/true), 0);
  EXPECT_EQ(advantage_on("witnesses/unasked-pair.2.txt", /*uses_array_b=*/true), 0);
}

}  // namespace
}  // namespace espcks::audit
