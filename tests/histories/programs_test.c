/* A generated history that fails shrinks to a few calls, prints as a program, and replays. */
#include "tests/support/lastcall.h"

#include <string.h>

static size_t calls_in(const char *program) {
    size_t calls = 0;
    for (const char *line = program; line != NULL; line = strchr(line + 1, '\n')) {
        calls += line[*line == '\n'] != ' ';
    }
    return calls;
}

static void check_program(const char *target, const char *rule, size_t most_calls,
                          const char *last_call) {
    const outcome run = AUDIT("run", target, "--rule", rule, "--scenario", "generated");
    CHECK_STATUS(run, 1);
    const json_t *const witness =
        json_array_get(json_object_get(result_of(run, target, rule), "witnesses"), 0);
    const char *const program = text_at(witness, "program");
    CHECK_THAT(calls_in(program) <= most_calls, "it is not short:\n%s", program);
    CHECK_CONTAINS(program, last_call);
    CHECK_CONTAINS(run.out, last_call);

    const outcome replayed = SHELL(text_at(witness, "replay"));
    CHECK_STATUS(replayed, 1);
    CHECK_CONTAINS(replayed.out, last_call);
}

TEST(of_a_pool) {
    check_program("broken/pool/cancel-forgets-waiter", "pool.wait-idle", 5, "wait_idle()");
}

TEST(of_a_queue) { check_program("broken/queue/abort-stays", "queue.abort", 4, "abort()"); }

TEST(of_a_logger) {
    check_program("broken/logger/flush-only-asks", "logger.flushes", 4, "flush()");
}

TEST(of_a_timer) {
    check_program("broken/timer/waits-for-itself", "timer.callbacks-may-call", 3, "cancels itself");
}
