#include "harness/rules/future/fixture.h"

#define NEVER_RUNS "a task that is cancelled before its start never runs"

/* Gives the workers every reason to get to the task before it looks. */
static void check_never_runs(future_trial *trial, const lc_future_task *cancelled) {
    lc_future_task *const follower = future_new_task(trial, FUTURE_BRIEF);
    if (future_submit(follower)) {
        future_get(follower, "a task behind a cancelled one runs");
    }
    lc_settle();
    future_close(trial);
    LC_CHECK(lc_count(&cancelled->starts) == 0, NEVER_RUNS,
             "task %d ran, though its cancel succeeded", cancelled->number);
    lc_exercised();
}

static void while_queued(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const blocker = future_new_task(trial, FUTURE_DEAF);
    lc_future_task *const victim = future_new_task(trial, FUTURE_BRIEF);
    if (future_start(blocker) && future_submit(victim)) {
        future_cancel(victim, future_pick_mode());
        if (!future_cancel_succeeded(victim)) {
            lc_not_applicable("no cancel of a queued task says that it succeeded");
        } else if (future_make_firm(blocker)) {
            future_release_task(blocker);
            check_never_runs(trial, victim);
            return;
        }
    }
    future_close(trial);
}

/* Here only the cancel's own answer can tell that the task had not started. */
static void racing_the_start(void) {
    future_trial *const trial = future_open(lc_shape("workers", 1, 2));
    lc_future_task *const victim = future_new_task(trial, FUTURE_BRIEF);
    if (future_submit(victim) && future_cancel(victim, future_pick_mode()) == LC_FUTURE_REMOVED) {
        check_never_runs(trial, victim);
        return;
    }
    lc_not_applicable("no cancel returned LC_FUTURE_REMOVED");
    future_close(trial);
}

LC_RULE(.id = "future.cancel-before-start", .level = LC_PROMISED,
        .statement = "After a successful cancel, a task that had not started never runs.",
        .source = "JCiP 7.1.5",
        .reason = "The caller takes the cancel at its word, and frees the task's data or does the "
                  "work another way.",
        .mend = "Have the worker move the future from waiting to running under the lock that "
                "cancel takes, and skip the task if it is no longer waiting.",
        .needs = {.operations = FUTURE_ANY_CANCEL},
        .scenarios = {
            {"while-queued", while_queued, .needs = {.promises = LC_FUTURE_QUEUES}, .effort = 25},
            {"racing-the-start", racing_the_start}});
