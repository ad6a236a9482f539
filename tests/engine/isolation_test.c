/* Whatever a target does, the run ends with a verdict that says what it was. */
#include "tests/support/lastcall.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>

#define UNRULY SOURCE_DIR "/tests/engine/unruly.c"
#define RULE "pool.runs-accepted"
/* For failures that are slow to prove. This scenario's first call is the rule's own. */
#define AT_ONCE "--scenario", "one-by-one", "--fail-fast"
#define AUDIT_VICE(vice, ...) \
    AUDIT("run", UNRULY, __VA_ARGS__, "--", "-D_GNU_SOURCE", "-DVICE=" vice, "-lfiu")

static void check_result(outcome run, int status, const char *verdict, const char *words) {
    CHECK_STATUS(run, status);
    CHECK_TEXT(verdict_of(run, "*", RULE), verdict);
    CHECK_CONTAINS(text_at(result_of(run, "*", RULE), "message"), words);
}

static const char *binary_with(const char *vice) {
    const char *library = text_of("%s/unruly.so", temp_folder());
    CHECK_STATUS(RUN("cc", "-O2", "-g", "-shared", "-fPIC", "-D_GNU_SOURCE",
                     text_of("-DVICE=%s", vice), "-I" SOURCE_DIR "/harness/include", UNRULY,
                     "-lfiu", "-o", library),
                 0);
    return library;
}

TEST(a_crash_is_a_failure) {
    check_result(AUDIT_VICE("CRASHES", "--rule", RULE), 1, "fail", "SIGSEGV");
    check_result(AUDIT_VICE("OVERFLOWS", AT_ONCE, "--rule", RULE, "--no-shrink"), 1, "fail",
                 "stack");
    check_result(AUDIT_VICE("CRASHES", "--rule", RULE, "--lane", "native"), 1, "fail", "SIGSEGV");
}

TEST(an_exit_with_status_zero_is_no_pass) {
    check_result(AUDIT_VICE("EXITS", "--rule", RULE), 1, "fail", "called exit(0)");
    check_result(AUDIT_VICE("EXITS_UNSEEN", "--rule", RULE), 1, "fail", "exited with status 0");
}

TEST(a_flood_is_cut_to_its_end) {
    const outcome run = AUDIT_VICE("FLOODS", AT_ONCE, "--rule", RULE, "--no-shrink");
    check_result(run, 1, "fail", "aborted");
    CHECK(strlen(run.out) < 20000);
    CHECK_CONTAINS(run.out, "00000000");
}

TEST(a_daemon_that_the_target_forks_is_ended) {
    const char *note = put_file(temp_folder(), "daemons", "");
    setenv("DAEMON_NOTE", note, 1);
    check_result(AUDIT_VICE("FORKS", "--rule", RULE, "--schedules", "3"), 0, "pass", "held");
    CHECK(file_text(note)[0] != '\0');
    /* Process ids are soon reused, but each daemon holds a lock on the note until it ends. */
    CHECK_EQUAL(flock(open(note, O_RDONLY | O_CLOEXEC), LOCK_EX | LOCK_NB), 0);
}

TEST(losing_control_is_neither_a_pass_nor_a_hang) {
    check_result(AUDIT_VICE("BLOCKS_UNSEEN", "--rule", RULE), 3, "inconclusive", "futex_waitv");
    check_result(AUDIT_VICE("STOPS_ITSELF", "--rule", RULE), 3, "inconclusive", "killed");
}

TEST(an_endless_spin_is_a_hang_with_or_without_hooks) {
    check_result(AUDIT_VICE("SPINS", AT_ONCE, "--rule", RULE, "--no-shrink"), 1, "fail",
                 "spin for ever");
    check_result(AUDIT("run", binary_with("SPINS"), AT_ONCE, "--rule", RULE, "--no-shrink"), 1,
                 "fail", "spin for ever");
}

TEST(a_binary_may_spin_without_calls_until_another_thread_has_run) {
    check_result(AUDIT("run", binary_with("SPINS_BRIEFLY"), "--rule", "pool.runs-accepted",
                       "--schedules", "1"),
                 0, "pass", "held");
}

TEST(a_target_may_start_threads_while_it_loads) {
    check_result(AUDIT_VICE("STARTS_AT_LOAD", "--rule", RULE, "--schedules", "10"), 0, "pass",
                 "held");
}

TEST(a_failure_that_needs_earlier_runs_replays_with_them) {
    const outcome run = AUDIT_VICE("FAILS_LATER", "--rule", RULE);
    check_result(run, 1, "fail", "aborted");
    CHECK_STATUS(SHELL(text_at(result_of(run, "*", RULE), "replay")), 1);
}

TEST(a_targets_own_points_are_swept_when_named) {
    CHECK_STATUS(AUDIT_VICE("OWN_POINT", "--rule", "pool.no-memory", "--schedules", "20"), 0);
    const outcome run =
        AUDIT_VICE("OWN_POINT", "--rule", "pool.no-memory", "--fault", "fiu:unruly/*");
    CHECK_STATUS(run, 1);
    CHECK_CONTAINS(run.out, "unruly/queue failed");
    const outcome missed =
        AUDIT_VICE("OWN_POINT", "--rule", "pool.no-memory", "--fault", "fiu:other/*");
    CHECK_TEXT(verdict_of(missed, "*", "pool.no-memory"), "skip");
}
