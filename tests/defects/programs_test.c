#include "tests/defects/support.h"

#define PROGRAM(name) BUILD_DIR "/tests/defects/" name
#define FEW "--schedules", "40"

static void check_replays_as_itself(const json_t *witness) {
    const outcome replay = SHELL(text_at(witness, "replay"));
    CHECK_STATUS(replay, 1);
    CHECK_CONTAINS(replay.out, text_at(witness, "happened"));
}

TEST(two_checks_through_one_helper_stay_two) {
    defect_ids(AUDIT("exec", FEW, "--no-shrink", "--", PROGRAM("several-defects"), "orders"), 2);
}

TEST(a_run_goes_on_past_a_misuse_and_so_does_its_replay) {
    const outcome run = AUDIT("exec", FEW, "--", PROGRAM("several-defects"), "misuse");
    defect_ids(run, 2);
    check_replays_as_itself(witness_with(run, "happened", "not locked"));
    const json_t *hang = witness_with(run, "happened", "blocked");
    check_replays_as_itself(hang);
    CHECK_TEXT(function_of(hang), "misuse_and_relock");
}

TEST(two_unchecked_allocations_stay_two) {
    defect_ids(AUDIT("exec", FEW, "--fault", "no-memory", "--", PROGRAM("several-defects")), 2);
}

TEST(an_uncaught_exception_points_at_its_throw) {
    const outcome run = AUDIT("exec", "--fail-fast", "--", PROGRAM("uncaught"));
    CHECK_TEXT(function_of(witness_with(run, "happened", "std::out_of_range")), "take_first");
}

TEST(a_run_that_outlasts_the_time_gives_no_verdict) {
    const outcome run =
        AUDIT("exec", "--lane", "native", "--time", "1s", "--", PROGRAM("slow"), "600");
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(text_at(result_of(run, "*", "process.no-crash"), "message"), "more --time");
}

TEST(a_slow_program_gets_few_runs_by_default) {
    const outcome run =
        AUDIT("exec", "--lane", "native", "--jobs", "1", "--", PROGRAM("slow"), "1");
    CHECK_STATUS(run, 0);
    const json_t *result = result_of(run, "*", "process.no-crash");
    CHECK_CONTAINS(text_at(result, "message"), "runs are slow");
    CHECK(json_integer_value(json_object_get(result, "schedules")) <= 4);
}
