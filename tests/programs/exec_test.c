#include "tests/support/lastcall.h"

#define PROGRAMS BUILD_DIR "/tests/programs/"

static void check_found(const char *program, const char *rule, const char *words) {
    const outcome run = AUDIT("exec", "--fail-fast", "--schedules", "1000", "--", program);
    CHECK_STATUS(run, 1);
    const json_t *result = result_of(run, "*", rule);
    CHECK_CONTAINS(text_at(result, "message"), words);
    const outcome replayed = SHELL(text_at(result, "replay"));
    CHECK_STATUS(replayed, 1);
    CHECK_TEXT(SHELL(text_at(result, "replay")).out, replayed.out);
}

static void check_passes(const char *program) {
    const outcome run = AUDIT("exec", "--schedules", "200", "--", program);
    CHECK_STATUS(run, 0);
    CHECK_TEXT(verdict_of(run, "*", "process.no-hang"), "pass");
}

TEST(an_order_violation_is_found) {
    check_found(PROGRAMS "order", "process.no-crash", "null pointer");
    check_passes(PROGRAMS "order-mended");
}

TEST(an_atomicity_violation_is_found) {
    check_found(PROGRAMS "atomicity", "process.no-crash", "status 1");
    check_passes(PROGRAMS "atomicity-mended");
}

TEST(a_lock_order_deadlock_is_found) {
    check_found(PROGRAMS "deadlock", "process.no-hang", "blocked");
    check_passes(PROGRAMS "deadlock-mended");
}

static const char *with_hooks(const char *definition) {
    const char *program = text_of("%s/program", temp_folder());
    const char *object = text_of("%s.o", program);
    CHECK_STATUS(RUN("cc", "-g", "-O1", "-fsanitize=thread", definition, "-c",
                     SOURCE_DIR "/tests/programs/lost-update.c", "-o", object),
                 0);
    CHECK_STATUS(RUN("cc", object, "-L" BUILD_DIR, "-Wl,-rpath," BUILD_DIR, "-llastcall-hooks",
                     "-o", program),
                 0);
    return program;
}

TEST(hooks_add_switches_at_memory_accesses) {
    check_passes(PROGRAMS "lost-update");
    check_found(with_hooks("-DBROKEN"), "process.no-crash", "status 1");
    const char *mended = with_hooks("-DMENDED");
    check_passes(mended);
    CHECK_STATUS(RUN(mended), 0);
}

TEST(every_modelled_wait_agrees_with_the_real_one) {
    CHECK_STATUS(RUN(PROGRAMS "posix-waits"), 0);
    check_passes(PROGRAMS "posix-waits");
}

TEST(faults_strike_only_when_named) {
    const outcome run = AUDIT("exec", "--fail-fast", "--strict-exit", "--fault", "no-thread", "--",
                              PROGRAMS "order-mended");
    CHECK_STATUS(run, 1);
    CHECK_CONTAINS(run.out, "pthread_create failed with EAGAIN");
}

TEST(a_wrapper_is_followed_through_exec_and_fork) {
    CHECK_STATUS(LASTCALL("exec", "--fail-fast", "--", "env", PROGRAMS "deadlock"), 1);
    CHECK_STATUS(
        LASTCALL("exec", "--fail-fast", "--", "sh", "-c", "\"$0\"; true", PROGRAMS "deadlock"), 1);
}

TEST(what_cannot_work_is_refused) {
    const char *program = text_of("%s/program", temp_folder());
    CHECK_STATUS(
        RUN("cc", "-fsanitize=thread", SOURCE_DIR "/tests/programs/order.c", "-o", program), 0);
    const outcome sanitized = LASTCALL("exec", "--", program);
    CHECK_STATUS(sanitized, 2);
    CHECK_CONTAINS(sanitized.err, "-llastcall-hooks");
}
