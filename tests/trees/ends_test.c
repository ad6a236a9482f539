/* Threads that run on past the end of the process, of a library or of a frame. */
#include "tests/trees/verdicts.h"

#define ENDS (PROGRAMS "ends")

static void check_summary(const json_t *witness, const char *words) {
    CHECK_CONTAINS(text_at(witness, "summary"), words);
}

TEST(a_thread_runs_on_while_exit_destroys_what_it_uses) {
    const char *const summary = "runs on while exit destroys";
    check_summary(check_twins(ENDS, "exit_under_a_sleeper", LATE_USE, "handlers of exit"), summary);
    check_summary(check_twins(ENDS, "exit_and_clear", CRASH, "handlers of exit"), summary);
}

TEST(a_slow_exit_sets_off_no_watchdog) {
    check_passes("30", ARGUMENTS(ENDS, "exit_under_a_watchdog"));
}

TEST(a_thread_needs_what_dlclose_unmapped) {
    const char *const words = "thread 1 runs code that dlclose unmapped";
    const json_t *const witness = check_twins(ENDS, "unload_under_a_sleeper", CRASH, words);
    check_summary(witness, "in tick");
    CHECK_TEXT(function_of(witness), "unload_under_a_sleeper");
    check_summary(check_twins(ENDS, "unload_under_a_key", CRASH, words), "in forget");
    check_found(CRASH, "touches data that dlclose", ARGUMENTS(ENDS, "unload_and_read"));
    check_passes("2", ARGUMENTS(ENDS, "unload_and_read", "mended"));
}

TEST(a_thread_uses_a_frame_that_has_ended) {
    CHECK_TEXT(
        function_of(check_twins(ENDS, "return_too_soon", LATE_USE, "a frame that has ended")),
        "add_to");
    check_twins(ENDS, "signal_too_late", LATE_USE, "uses a condition in a frame that has ended");
    check_twins(ENDS, "use_an_ended_thread", LATE_USE, "as has its thread 1");
}

TEST(frames_that_are_lent_again_and_again_are_no_finding) {
    check_passes("60", ARGUMENTS(ENDS, "reuse_frames"));
}
