#include "race.h"

#include <gtest/gtest.h>

TEST(Sum, Guarded) { EXPECT_EQ(sum_of_two(false), 2); }
TEST(Sum, Races) { EXPECT_EQ(sum_of_two(true), 2); }
TEST(Sum, Plain) { EXPECT_EQ(1 + 1, 2); }
TEST(Sum, Skips) { GTEST_SKIP(); }
TEST(Sum, DISABLED_Wrong) { FAIL(); }

class Either : public testing::TestWithParam<bool> {};
TEST_P(Either, Adds) { EXPECT_EQ(sum_of_two(GetParam()), 2); }
INSTANTIATE_TEST_SUITE_P(Ways, Either, testing::Bool());
