#include "harness/rules/future/fixture/fixture.h"

typedef enum ending { AFTER_THE_CANCEL, AT_ANY_TIME, AT_ONE_STEP, AT_ONE_CALL } ending;

/* The next task holds its worker until the cancel is over, so a late interrupt finds it. */
static void cancel_with_successor(future_habit habit, ending ends) {
    future_trial *const trial = future_open(1);
    trial->halts_only_at_calls = ends == AT_ONE_CALL;
    lc_future_task *const cancelled = future_new_task(trial, habit);
    lc_future_task *const next = future_new_task(trial, FUTURE_DEAF);
    const bool queued =
        ends != AFTER_THE_CANCEL || lc_variant("next task", "queued|submitted later") == 0;
    if (future_start(cancelled) && (!queued || future_submit(next))) {
        if (ends == AT_ANY_TIME) {
            future_release_task(cancelled);
        }
        const lc_future_cancel_result answer =
            ends == AT_ONE_STEP || ends == AT_ONE_CALL
                ? future_cancel_haltingly(cancelled, FUTURE_INTERRUPTING, cancelled)
                : future_cancel(cancelled, FUTURE_INTERRUPTING);
        future_release_task(cancelled);
        if (queued || future_submit(next)) {
            lc_settle();
            future_release_task(next);
            future_get(next, "the next task is untouched by the cancel of another");
            LC_CHECK(lc_count(&next->interrupts) == 0, "a cancel interrupts its own task alone",
                     "task %d was cancelled, and task %d found itself interrupted",
                     cancelled->number, next->number);
            if (answer == LC_FUTURE_REFUSED) {
                lc_not_applicable("cancel_interrupting refuses a running task");
            } else {
                lc_exercised();
            }
        }
    }
    future_close(trial);
}

static void left_pending(void) {
    cancel_with_successor(lc_variant("task", "ignores it|heeds it") ? FUTURE_LISTENING
                                                                    : FUTURE_DEAF,
                          AFTER_THE_CANCEL);
}

static void races_the_end(void) { cancel_with_successor(FUTURE_DEAF, AT_ANY_TIME); }

static void ends_at_each_step(void) { cancel_with_successor(FUTURE_DEAF, AT_ONE_STEP); }

static void ends_at_each_call(void) { cancel_with_successor(FUTURE_DEAF, AT_ONE_CALL); }

LC_RULE(.id = "future.interrupt-stays-with-task", .level = LC_PROMISED,
        .statement = "The interrupt of a cancel reaches the cancelled task, and never the next one "
                     "on the same thread.",
        .source = "JDK",
        .reason = "An unrelated task gives up for no reason that anyone can find, and only under "
                  "load.",
        .mend = "Interrupt the runner under the future's lock. Have the runner take that lock to "
                "sign off, and clear its status before the next task.",
        .needs = {.operations = "cancel_interrupting interrupted"},
        .scenarios = {{"left-pending", left_pending, .effort = 25},
                      {"ends-at-each-step", ends_at_each_step, .needs = {.control = true},
                       .sweeps_moments = true, .effort = 40},
                      {"ends-at-each-call", ends_at_each_call, .needs = {.control = true},
                       .sweeps_moments = true, .effort = 10},
                      {"races-the-end", races_the_end, .effort = 50}});
