/* No rule may accuse a correct logger, pipeline or runtime for being unlike the reference. */
#include "tests/support/lastcall.h"
#include "tests/support/test.h"

static void check_passes(const char *file, const char *rule) {
    outcome run = AUDIT("run", text_of("%s/tests/services/%s", SOURCE_DIR, file), "--strict",
                        "--schedules", "40", "--jobs", "1");
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", rule, "pass"), 1);
}

TEST(a_logger_without_threads) { check_passes("logger-synchronous.c", "logger.closes-last"); }
TEST(a_logger_that_batches) { check_passes("logger-batching.cpp", "logger.reports-loss"); }
TEST(a_pipeline_without_pills) { check_passes("pipeline-pipe.cpp", "pipeline.pill-survives"); }
TEST(a_runtime_on_atexit) { check_passes("runtime-atexit.cpp", "runtime.late-hook"); }
TEST(a_runtime_with_a_watchdog) { check_passes("runtime-self-pipe.c", "runtime.bounded"); }
TEST(a_runtime_with_an_alarm) { check_passes("runtime-alarm.c", "runtime.bounded"); }
