/* The two race lanes, on a sample. LASTCALL_TEST_SEEDS=N repeats TSan's finds on N seeds. */
#include "tests/support/lastcall.h"

#include <string.h>

#define CARRIER "pool.uses-workers"
#define FEW "--schedules", "4"

static const json_t *witness_of(const json_t *result) {
    return json_array_get(json_object_get(result, "witnesses"), 0);
}

static void check_both_stacks(const json_t *result, const char *twin) {
    const json_t *threads = json_object_get(witness_of(result), "threads");
    CHECK_EQUAL(json_array_size(threads), 2);
    bool names_twin = false;
    for (size_t i = 0; i < 2; i++) {
        const json_t *top = json_array_get(json_object_get(json_array_get(threads, i), "stack"), 0);
        CHECK(json_integer_value(json_object_get(top, "line")) > 0);
        names_twin |= strstr(text_at(top, "file"), twin) != NULL;
    }
    CHECK(names_twin);
}

static void check_tsan_finds(const char *twin, const char *carrier) {
    const char *name = text_of("broken/process/%s", twin);
    for (long seed = 0; seed <= thorough_seeds(); seed++) {
        const outcome run =
            AUDIT("run", name, "--lane", "tsan", "--rule", carrier, "--seed", text_of("%ld", seed));
        CHECK_STATUS(run, 1);
        const json_t *race = result_of(run, name, "process.no-race");
        check_both_stacks(race, twin);
        const outcome replayed = SHELL(text_at(race, "replay"));
        CHECK_STATUS(replayed, 1);
        CHECK_TEXT(SHELL(text_at(race, "replay")).out, replayed.out);
    }
}

TEST(tsan_finds_an_unguarded_counter) { check_tsan_finds("unguarded-counter", CARRIER); }

TEST(tsan_finds_a_flag_without_ordering) { check_tsan_finds("relaxed-ready-flag", CARRIER); }

TEST(tsan_finds_two_locks_for_one_field) { check_tsan_finds("counter-under-two-locks", CARRIER); }

TEST(tsan_finds_a_race_after_a_failed_start) {
    check_tsan_finds("race-on-failed-start", "pool.no-thread");
    CHECK_STATUS(LASTCALL("run", "broken/process/race-on-failed-start", "--lane", "tsan", "--rule",
                          CARRIER, "--fault", "none"),
                 0);
}

TEST(both_find_a_hand_off_without_ordering) {
    const outcome run = AUDIT("run", "broken/pool/relaxed-idle-count", "reference/pool", "--lane",
                              "tsan,helgrind", "--rule", "pool.publishes");
    CHECK_EQUAL(count_results(run, "broken/*", "pool.publishes", "fail"), 2);
    CHECK_EQUAL(count_results(run, "reference/*", "*", "pass"), 2);
    CHECK_EQUAL(count_results(run, "reference/*", "*", "fail"), 0);
}

TEST(helgrind_finds_an_unguarded_counter_once) {
    const outcome run = AUDIT("run", "broken/process/unguarded-counter", "--lane", "helgrind",
                              "--rule", CARRIER, FEW);
    const json_t *race = result_of(run, "*", "process.no-race");
    check_both_stacks(race, "unguarded-counter");
    CHECK_EQUAL(json_array_size(json_object_get(race, "witnesses")), 1);
    CHECK_STATUS(SHELL(text_at(race, "replay")), 1);
}

TEST(both_find_two_lock_orders) {
    const outcome run =
        AUDIT("run", "broken/process/two-lock-orders", "--lane", "tsan,helgrind", "--rule",
              "process.lock-order", "--fault", "none", "--shard", "1/4", FEW);
    CHECK_EQUAL(count_results(run, "*", "process.lock-order", "deviates"), 2);
}

TEST(correct_pools_on_atomics_and_futexes_have_no_race) {
    static const char *const pools[] = {"futex.c", "work-stealing.c", "jthread.cpp"};
    for (size_t i = 0; i < COUNT_OF(pools); i++) {
        const outcome run = AUDIT("run", text_of(SOURCE_DIR "/tests/pools/%s", pools[i]), "--lane",
                                  "tsan,helgrind", "--rule", "pool.publishes", FEW);
        CHECK_STATUS(run, 0);
        CHECK_EQUAL(count_results(run, "*", "pool.publishes", "pass"), 2);
    }
}

TEST(a_library_with_its_own_locks_is_skipped_with_the_reason) {
    const outcome run =
        AUDIT("run", "glib", "--lane", "tsan,helgrind", "--rule", "pool.publishes," CARRIER, FEW);
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "glib", "pool.publishes", "skip"), 2);
    CHECK_CONTAINS(text_at(result_of(run, "glib", "pool.publishes"), "message"),
                   "is not instrumented");
}
