/*
 * Correct pools are never accused. This makes a modest run on one seed; LASTCALL_TEST_SEEDS=N
 * makes the default run on each of N seeds.
 */
#include "tests/support/lastcall.h"

#include <fnmatch.h>
#include <glob.h>

#define MODEST_SCHEDULES "12"

static void check_audit(const char *pool, outcome run) {
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", "*", "fail"), 0);
    CHECK_EQUAL(count_results(run, "*", "*", "inconclusive"), 0);
    CHECK_THAT(count_results(run, "*", "pool.runs-accepted", "pass") == 1 &&
                   count_results(run, "*", "pool.destroy-is-final", "pass") == 1 &&
                   count_results(run, "*", "pool.no-thread", "pass") == 1,
               "a rule that binds every pool was not exercised on %s:\n%s", pool, run.out);
}

static void audit(const char *pool) {
    const long count = thorough_seeds();
    if (count == 0) {
        check_audit(pool, AUDIT("run", pool, "--schedules", MODEST_SCHEDULES));
    }
    for (long seed = 1; seed <= count; seed++) {
        check_audit(pool, AUDIT("run", pool, "--seed", text_of("%ld", seed)));
    }
}

static void audit_each(const char *pattern) {
    glob_t found;
    CHECK_EQUAL(glob(pattern, GLOB_BRACE, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (fnmatch("*_test.c", found.gl_pathv[i], 0) != 0) {
            audit(found.gl_pathv[i]);
        }
    }
    globfree(&found);
}

TEST(c_sources) { audit_each(SOURCE_DIR "/tests/pools/*.c"); }
TEST(cxx_sources) { audit_each(SOURCE_DIR "/tests/pools/*.cpp"); }

/* Built by the C compiler alone, these give the scheduler nothing but their calls to go by. */
TEST(binaries) {
    audit_each(BUILD_DIR "/tests/pools/{futex,epoll,yield-spinning,spin-then-park,c11-threads,"
                         "jthread,cancelled-workers}.so");
}

TEST(a_binary_that_spins_without_calls_is_not_at_rest) {
    const outcome run = AUDIT("run", BUILD_DIR "/tests/pools/pure-spinning.so", "--rule",
                              "pool.rests-when-idle", "--no-shrink");
    CHECK_TEXT(verdict_of(run, "*", "pool.rests-when-idle"), "deviates");
}

static void check_publishes(const char *pool) {
    const outcome run = AUDIT("run", text_of("%s/tests/pools/%s", SOURCE_DIR, pool), "--rule",
                              "pool.publishes", "--lane", "tsan,helgrind", "--schedules", "12");
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", "pool.publishes", "pass"), 2);
}

TEST(race_detectors_follow_fences) { check_publishes("waits-for-memory.c"); }
TEST(race_detectors_follow_sockets_and_read_locks) { check_publishes("socket-pair.c"); }
TEST(race_detectors_follow_a_cancelled_wait) { check_publishes("cancelled-workers.c"); }
