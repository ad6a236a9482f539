/* The readers of listings, on what a program may print besides and instead. */
#include "base/random.h"
#include "harness/runner/suites/framework.h"
#include "tests/support/lastcall.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const framework *of;
    const char *listing;
    const char *names;
} samples[] = {
    {&gtest_framework,
     "Running main() from gtest_main.cc\nLoading...\nA.\n  B\nT/0.  # TypeParam = int\n  C\n"
     "P/Q.\n  R/0  # GetParam() = \"x.\"\nDone\n  now\n",
     "A.B|T/0.C|P/Q.R/0"},
    {&catch2_framework,
     "hello\nMatching test cases:\n  a b\n      [t]\n  #c\n2 matching test cases\n\na "
     "b\n\"#c\"\nbye\n",
     "a b|#c"},
    {&catch3_framework,
     "hello\n<MatchingTests><TestCase><Name>z &amp; y</Name><Tags>[t]</Tags></TestCase>\n"
     "<TestCase><Name>a</Name></TestCase></MatchingTests>\nbye\n",
     "a|z & y"},
    {&doctest_framework,
     "hello\n[doctest] listing all test case names\n=======\na\n=======\n=======\n"
     "[doctest] unskipped test cases passing the current filters: 2\nbye\n",
     "a|======="},
    {&glib_framework,
     "TAP version 13\n# random seed: R0\n1..2\n# Start of a tests\n/a/b c\n# /a/d\n",
     "/a/b c|/a/d"},
};

static const char *names_in(const framework *of, const char *listing) {
    words names = {0};
    return of->read_listing(xstrdup(listing), &names) ? words_join(&names, "|") : "(refused)";
}

TEST(the_programs_own_output_is_no_case) {
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        CHECK_TEXT(names_in(samples[i].of, samples[i].listing), samples[i].names);
    }
}

TEST(a_program_that_ran_its_tests_listed_none) {
    CHECK_TEXT(names_in(&gtest_framework, "[==========] Running 1 test.\n  detail\n"), "(refused)");
    CHECK_TEXT(names_in(&catch2_framework, "All tests passed (1 assertion in 1 test case)\n\n"),
               "(refused)");
    CHECK_TEXT(names_in(&catch3_framework, samples[1].listing), "(refused)");
    CHECK_TEXT(names_in(&doctest_framework, "[doctest] test cases: 1 | 1 passed\n"), "(refused)");
    CHECK_TEXT(names_in(&glib_framework, "/tmp/log\nok 1 /a/b\n"), "(refused)");
}

TEST(any_damage_gives_names_that_can_be_selected_or_a_refusal) {
    rng random = {1};
    words arguments = {0};
    words_split(&arguments, "program --own value -- rest");
    for (unsigned round = 0; round < 2000; round++) {
        const framework *of = samples[round % COUNT_OF(samples)].of;
        char *text = xstrdup(samples[round % COUNT_OF(samples)].listing);
        const uint32_t length = (uint32_t)strlen(text);
        for (uint32_t left = 1 + rng_below(&random, 3); left > 0; left--) {
            text[rng_below(&random, length)] = "\0\n \"#*./<9"[rng_below(&random, 10)];
        }
        words names = {0};
        const bool is_read = of->read_listing(text, &names);
        for (size_t i = 0; is_read && i < names.count; i++) {
            words command = of->selecting(&arguments, &names, i);
            CHECK(strchr(names.items[i], '\n') == NULL || of == &catch3_framework);
            CHECK(command.count > arguments.count && words_contain(&command, "value"));
            words_free(&command);
        }
        words_free(&names);
        free(text);
    }
}
