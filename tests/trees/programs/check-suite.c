/* A suite of the Check framework, which forks for each test. An argument mends its race. */
#include "tests/trees/programs/race.h"

#include <check.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static bool is_mended;

START_TEST(aborts_as_it_should) { abort(); }
END_TEST

START_TEST(exits_as_it_should) { exit(3); }
END_TEST

START_TEST(counts) { ck_assert(counts_to_two(is_mended)); }
END_TEST

START_TEST(takes_its_time) { ck_assert(sleep(3) == 0); }
END_TEST

int main(int argc, char **argv) {
    (void)argv;
    is_mended = argc > 1;
    TCase *const tests = tcase_create("all");
    tcase_add_test_raise_signal(tests, aborts_as_it_should, SIGABRT);
    tcase_add_exit_test(tests, exits_as_it_should, 3);
    tcase_add_test(tests, counts);
    tcase_add_test(tests, takes_its_time);
    Suite *const suite = suite_create("tally");
    suite_add_tcase(suite, tests);
    SRunner *const runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    return srunner_ntests_failed(runner) != 0;
}
