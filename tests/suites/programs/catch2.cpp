#include "race.h"

#include <catch2/catch.hpp>

TEST_CASE("adds, \"safely\" [sic] \\ ~", "[sum]") { CHECK(sum_of_two(false) == 2); }
TEST_CASE("star*", "[sum]") { CHECK(sum_of_two(false) == 2); }
TEST_CASE("starfish races", "[sum]") { CHECK(sum_of_two(true) == 2); }
TEST_CASE("#1 is plain") { CHECK(total == 0); }
TEST_CASE("--looks like an option, and is so long that the first of the two lists has to wrap it") {
    CHECK(total == 0);
}
TEST_CASE("hidden", "[.]") { FAIL(); }
