/* No future rule accuses a correct library, however unlike the reference it is. */
#include "tests/support/lastcall.h"

static void check_passes(const char *file, size_t rules_passed) {
    const outcome run = AUDIT("run", text_of("%s/tests/futures/%s", SOURCE_DIR, file), "--strict",
                              "--schedules", "100");
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", "future.*", "pass"), rules_passed);
}

TEST(a_thread_for_each_task_with_exceptions) { check_passes("std-async.cpp", 3); }

TEST(tasks_that_run_inside_get) { check_passes("deferred.c", 4); }

TEST(a_cancel_that_asks_and_waits) { check_passes("stop-token.cpp", 6); }
