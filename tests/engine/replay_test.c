#include "tests/support/lastcall.h"

static const json_t *witness_of(outcome run, const char *rule) {
    return json_array_get(json_object_get(result_of(run, "*", rule), "witnesses"), 0);
}

static void check_replays_alike(const char *target, const char *rule) {
    const char *command = text_at(
        result_of(AUDIT("run", target, "--rule", rule, "--fail-fast"), "*", rule), "replay");
    const outcome first = SHELL(command);
    CHECK_STATUS(first, 1);
    for (long i = 1; i < (thorough_seeds() > 0 ? 100 : 5); i++) {
        /* A larger environment moves the main thread's stack. */
        const outcome again = SHELL(text_of("PADDING=%0*d %s", (int)i * 24, 0, command));
        CHECK_STATUS(again, 1);
        CHECK_TEXT(again.out, first.out);
    }
}

TEST(a_source_target_replays_alike) {
    check_replays_alike("broken/pool/lost-wakeup", "pool.runs-accepted");
}

TEST(a_spin_under_a_fault_replays_alike) { check_replays_alike("cthreadpool", "pool.no-thread"); }

TEST(a_binary_library_replays_alike) { check_replays_alike("glib", "pool.no-thread"); }

TEST(a_replay_against_other_code_says_whether_it_passed_or_diverged) {
    const char *correct = SOURCE_DIR "/tests/pools/condvar.c";
    const json_t *plain =
        witness_of(AUDIT("run", "cthreadpool", "--rule", "pool.independent"), "pool.independent");
    const outcome passed = LASTCALL("replay", text_at(plain, "token"), correct);
    CHECK_STATUS(passed, 0);
    CHECK_CONTAINS(passed.out, "nothing failed");

    const json_t *intricate =
        witness_of(AUDIT("run", "cthreadpool", "--rule", "pool.destroy-is-final", "--no-shrink",
                         "--strategy", "random"),
                   "pool.destroy-is-final");
    const outcome diverged = LASTCALL("replay", text_at(intricate, "token"), correct);
    CHECK_STATUS(diverged, 3);
    CHECK_CONTAINS(diverged.out, "decisions could be followed");
}

static void check_shrinks(const char *target, const char *rule, json_int_t least) {
    for (long seed = 0; seed < 3 + thorough_seeds(); seed++) {
        const json_t *witness = witness_of(
            AUDIT("run", target, "--rule", rule, "--fail-fast", "--seed", text_of("%ld", seed)),
            rule);
        const json_int_t preemptions = json_integer_value(json_object_get(witness, "preemptions"));
        CHECK_THAT(preemptions >= least && preemptions <= 3, "%s kept %lld preemptions", target,
                   preemptions);
        CHECK(json_object_get(witness, "fault") == NULL);
    }
}

TEST(a_lost_wakeup_shrinks_to_few_preemptions) {
    check_shrinks("broken/pool/lost-wakeup", "pool.runs-accepted", 1);
}

TEST(a_check_then_act_shrinks_to_few_preemptions) {
    check_shrinks("broken/pool/check-then-queue", "pool.submit-races-stop", 1);
    /* A producer that waits for room is between check and act without a preemption. */
    check_shrinks("broken/logger/check-then-act", "logger.log-races-stop", 0);
}
