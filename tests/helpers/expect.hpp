#pragma once

#include <gtest/gtest.h>

// Google Mock has this, but it is a package of its own.
#define EXPECT_HAS(text, part) \
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, std::string(part), std::string(text))
