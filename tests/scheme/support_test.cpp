#include <gtest/gtest.h>

#include <atomic>

#include "espcks/error.hpp"
#include "support/text.hpp"
#include "support/workers.hpp"
#include "tests/helpers/helpers.hpp"

namespace espcks {
namespace {

TEST(Text, IsItselfInJsonUnlessItIsNotUtf8) {
  EXPECT_EQ(as_json_text("é\x1b\\x41😀"), "é\x1b\\x41😀");
  EXPECT_EQ(as_json_text("é\xed\xa0\x80"), R"(é\xed\xa0\x80)");
  EXPECT_EQ(as_json_text("\xe2\x80"), R"(\xe2\x80)");
}

TEST(Text, CannotSteerATerminal) {
  EXPECT_EQ(printable("é\x1b[2J\n\xff\xc2\x9b\xc0\xaf"), R"(é\x1b[2J\x0a\xff\xc2\x9b\xc0\xaf)");
  for (const std::string name : {"a\\x41", "a\\b", "\n\xe2\x80", "日本😀", "\\\x1b"}) {
    EXPECT_EQ(unescaped(escaped(name)), name);
  }
}

TEST(Workers, CoverEachIndexOnceAndPassOnAFailure) {
  std::vector<std::atomic<int>> visits(5000);
  Workers(3).for_chunks(visits.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) ++visits[i];
  });
  EXPECT_EQ(std::ranges::count_if(visits, [](const auto& count) { return count == 1; }), 5000);
  const auto fail_late = [](std::size_t /*begin*/, std::size_t end) {
    if (end == 5000) throw Error("late");
  };
  EXPECT_EQ(testing::error_of([&] { Workers(3).for_chunks(5000, fail_late); }), "late");
}

}  // namespace
}  // namespace espcks
