/* Correct I/O that is cancelled in other ways than the reference's. */
#include "tests/support/lastcall.h"

static void check_passes(const char *name, const char *rule) {
    const outcome run = AUDIT("run", text_of(SOURCE_DIR "/tests/io/targets/%s.c", name), "--strict",
                              "--schedules", "50", "--lane", "sim,native");
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", rule, "pass"), 2);
}

TEST(a_signal_cancels) { check_passes("signal-preclose", "io.cancel-unblocks"); }
TEST(pthread_cancel_cancels) { check_passes("pthread-cancel", "io.cancel-unblocks"); }
TEST(wakeups_may_be_merged) { check_passes("epoll-selector", "io.selector-wakes"); }
