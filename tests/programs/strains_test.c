/* A check either runs in full or says that it did not, and every run comes to an end. */
#include "tests/support/lastcall.h"

#define PROGRAMS BUILD_DIR "/tests/programs/"
#define STRAINS (PROGRAMS "strains")
#define EXEC(...) AUDIT("exec", "--fail-fast", "--schedules", "2", __VA_ARGS__)

static void check_result(outcome run, int status, const char *rule, const char *words) {
    CHECK_STATUS(run, status);
    CHECK_CONTAINS(text_at(result_of(run, "*", rule), "message"), words);
}

TEST(a_late_use_shows_in_a_block_of_any_size) {
    static const char *const sizes[] = {"256", "1000000", "400000000"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        check_result(EXEC("--", STRAINS, "use_freed_memory", sizes[i]), 1,
                     "process.no-use-after-free", "had freed");
    }
}

TEST(a_limit_on_address_space_weakens_no_check) {
    const char *const command =
        "ulimit -v 1000000; exec \"$0\" exec --schedules 2 -- \"$1\" use_freed_memory \"$2\"";
    const outcome small = RUN("sh", "-c", command, LASTCALL_PATH, STRAINS, "256");
    CHECK_STATUS(small, 1);
    CHECK_CONTAINS(small.out, "had freed");
    const outcome large = RUN("sh", "-c", command, LASTCALL_PATH, STRAINS, "600000000");
    CHECK_STATUS(large, 3);
    CHECK_CONTAINS(large.out, "ulimit");
}

TEST(the_scheduler_follows_an_exec_without_environment_or_descriptors) {
    check_result(EXEC("--", "env", "-i", STRAINS, "deadlock"), 1, "process.no-hang", "blocked");
    check_result(EXEC("--", STRAINS, "close_all_and_exec", STRAINS, "deadlock"), 1,
                 "process.no-hang", "blocked");
}

TEST(a_static_program_behind_a_wrapper_is_no_pass) {
    const char *const program = text_of("%s/static", temp_folder());
    CHECK_STATUS(
        RUN("cc", "-static", "-DMENDED", SOURCE_DIR "/tests/programs/order.c", "-o", program), 0);
    check_result(EXEC("--", "env", program), 3, "process.no-crash", "static");
    check_result(EXEC("--", "sh", "-c", "\"$0\"; true", program), 3, "process.no-crash", "static");
}

TEST(the_watchdog_does_not_kill_a_program_between_two_images) {
    CHECK_STATUS(EXEC("--", STRAINS, "compute_and_exec", STRAINS, "compute_and_exec", STRAINS,
                      "compute_and_exec", STRAINS, "compute_and_exec", STRAINS, "succeed"),
                 0);
}

TEST(memory_is_capped) {
    check_result(EXEC("--memory", "64M", "--", STRAINS, "hoard"), 3, "process.no-crash",
                 "--memory");
}

TEST(an_endless_run_ends_at_a_limit_in_either_lane) {
    check_result(EXEC("--run-limit", "300ms", "--", STRAINS, "chatter"), 3, "process.no-crash",
                 "--run-limit");
    check_result(EXEC("--run-limit", "300ms", "--lane", "native", "--", STRAINS, "chatter"), 3,
                 "process.no-crash", "--run-limit");
    check_result(EXEC("--time", "300ms", "--", STRAINS, "chatter"), 3, "process.no-crash",
                 "--time");
}

TEST(a_deadlock_under_a_watchdog_alarm_is_a_hang) {
    check_result(EXEC("--", STRAINS, "deadlock_under_alarm"), 1, "process.no-hang", "blocked");
}

TEST(a_search_and_its_replay_see_the_same_world) {
    const outcome run = AUDIT("exec", "--fail-fast", "--", STRAINS, "race_after_a_look_around");
    check_result(run, 1, "process.no-crash", "status 1");
    const outcome replayed = SHELL(text_at(result_of(run, "*", "process.no-crash"), "replay"));
    CHECK_STATUS(replayed, 1);
    CHECK_CONTAINS(replayed.out, "the failure came back");
}

TEST(a_slow_child_is_no_hang_in_either_lane) {
    CHECK_STATUS(LASTCALL("exec", "--schedules", "1", "--lane", "sim,native", "--", STRAINS,
                          "await_slow_child"),
                 0);
}

TEST(a_crash_behind_a_handler_has_its_place) {
    static const char *const lanes[] = {"sim", "native"};
    for (size_t i = 0; i < COUNT_OF(lanes); i++) {
        const outcome run = EXEC("--lane", lanes[i], "--", STRAINS, "crash_through_own_handler");
        check_result(run, 1, "process.no-crash", "null pointer");
        CHECK_CONTAINS(run.out, "crash_through_own_handler at");
    }
}

TEST(a_c_program_may_load_cpp_code) {
    CHECK_STATUS(EXEC("--", STRAINS, "load_plugin", PROGRAMS "libcpp-plugin.so"), 0);
}

TEST(a_program_with_its_own_malloc_is_searched_and_its_heap_is_not_vouched_for) {
    const outcome run = AUDIT("exec", "--schedules", "60", "--", PROGRAMS "own-allocator");
    CHECK_STATUS(run, 0);
    CHECK_TEXT(verdict_of(run, "*", "process.no-hang"), "pass");
    CHECK_TEXT(verdict_of(run, "*", "process.no-use-after-free"), "skip");
}

TEST(without_traps_named_calls_are_modelled_and_the_rest_is_inconclusive) {
    CHECK_STATUS(EXEC("--", STRAINS, "read_line"), 0);
    CHECK_STATUS(RUN(STRAINS, "exec_without_traps", LASTCALL_PATH, "exec", "--schedules", "20",
                     "--", PROGRAMS "posix-waits"),
                 0);
    const outcome run = RUN(STRAINS, "exec_without_traps", LASTCALL_PATH, "exec", "--schedules",
                            "1", "--", STRAINS, "read_line");
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(run.out, "read");
}
