#include "harness/rules/thread/fixture/fixture.h"

enum { STEPS = 4 };

typedef struct work {
    lc_counter begun, sent, steps;
} work;

/* Calls nothing of the target, so it passes no cancellation point. */
static int work_undisturbed(void *argument) {
    work *const shared = argument;
    lc_add(&shared->begun, 1);
    lc_await(&shared->sent, 1, NULL);
    for (int i = 0; i < STEPS; i++) {
        lc_step();
        lc_add(&shared->steps, 1);
    }
    return 0;
}

static void between_points(void) {
    const lc_thread_adapter *const target = thread_adapter();
    const char *const expected = "an interrupted thread runs on to its next cancellation point";
    work *const shared = lc_new(sizeof *shared);
    void *const thread =
        caller_made(target->start_thread(work_undisturbed, shared), "start_thread");
    lc_await(&shared->begun, 1, "a started thread runs its body");
    lc_expect("interrupt returns without waiting for the thread");
    target->interrupt(thread);
    if (lc_variant("resumes", "at-once|after-a-while") == 1) {
        lc_settle();
    }
    lc_add(&shared->sent, 1);
    lc_expect(expected);
    target->finish_thread(thread);
    lc_expect(NULL);
    LC_CHECK(lc_count(&shared->steps) == STEPS, expected,
             "it was ended in plain code, after %d of %d steps", lc_count(&shared->steps), STEPS);
    lc_exercised();
}

LC_RULE(.id = "thread.cooperative", .level = LC_PROMISED,
        .statement = "An interrupt stops nothing between cancellation points.",
        .source = "JCiP 7.1",
        .reason = "A thread that is stopped from outside leaves locks held and data half written.",
        .mend = "Let interrupt set a flag and wake waits. Do not use asynchronous pthread_cancel, "
                "or a signal handler that leaves by longjmp or pthread_exit.",
        .needs = {.operations = "interrupt"},
        .scenarios = {{"between-points", between_points, .effort = 50}});
