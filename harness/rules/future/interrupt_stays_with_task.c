#include "harness/rules/future/fixture.h"

/* The next task holds its worker until the cancel is over, so a late interrupt finds it. */
static void cancel_with_successor(future_habit habit, bool ends_meanwhile) {
    future_trial *const trial = future_open(1);
    lc_future_task *const cancelled = future_new_task(trial, habit);
    lc_future_task *const next = future_new_task(trial, FUTURE_DEAF);
    const bool queued = lc_variant("next task comes", "before the cancel|after it") == 0;
    if (future_start(cancelled) && (!queued || future_submit(next))) {
        if (ends_meanwhile) {
            future_release_task(cancelled);
        }
        const bool refused = future_cancel(cancelled, FUTURE_INTERRUPTING) == LC_FUTURE_REFUSED;
        future_release_task(cancelled);
        if (queued || future_submit(next)) {
            lc_settle();
            future_release_task(next);
            future_get(next, "the next task is untouched by the cancel of another");
            LC_CHECK(lc_count(&next->interrupts) == 0, "a cancel interrupts its own task alone",
                     "task %d was cancelled, and task %d found itself interrupted",
                     cancelled->number, next->number);
            if (refused) {
                lc_not_applicable("cancel_interrupting refuses a running task");
            } else {
                lc_exercised();
            }
        }
    }
    future_close(trial);
}

static void left_pending(void) {
    cancel_with_successor(
        lc_variant("task", "ignores it|heeds it") ? FUTURE_LISTENING : FUTURE_DEAF, false);
}

static void races_the_end(void) { cancel_with_successor(FUTURE_DEAF, true); }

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
                      {"races-the-end", races_the_end, .effort = 200}});
