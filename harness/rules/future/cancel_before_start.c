#include "harness/rules/future/fixture/fixture.h"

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

static void halt_at_moment(void *trial) {
    lc_counter *const halted = &((future_trial *)trial)->worker_halted;
    if (lc_count(halted) == 0 && future_halts_here(trial)) {
        lc_note("halts on its way to the next task");
        lc_add(halted, 1);
        lc_sleep(lc_short_time());
    }
}

static void watch_worker(lc_future_task *blocker) {
    lc_watch_steps(halt_at_moment, blocker->trial);
}

/* The cancel comes at each step that the worker takes from one task to the next. */
static void cancel_on_the_way(bool only_at_calls) {
    future_trial *const trial = future_open(1);
    trial->halts_only_at_calls = only_at_calls;
    lc_future_task *const blocker = future_new_task(trial, FUTURE_DEAF);
    lc_future_task *const victim = future_new_task(trial, FUTURE_BRIEF);
    blocker->at_end = watch_worker;
    bool removed = false;
    if (future_start(blocker) && future_submit(victim)) {
        future_release_task(blocker);
        lc_await_for(&trial->worker_halted, 1, lc_short_time());
        removed = future_cancel(victim, future_pick_mode()) == LC_FUTURE_REMOVED;
    }
    lc_add(&trial->worker_halted, 1); /* no more moments */
    if (removed) {
        check_never_runs(trial, victim);
    } else {
        future_close(trial);
    }
}

static void at_each_step(void) { cancel_on_the_way(false); }

static void at_each_call(void) { cancel_on_the_way(true); }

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
            {"at-each-step", at_each_step, .needs = {.promises = LC_FUTURE_QUEUES, .control = true},
             .sweeps_moments = true},
            {"at-each-call", at_each_call, .needs = {.promises = LC_FUTURE_QUEUES, .control = true},
             .sweeps_moments = true, .effort = 15},
            {"racing-the-start", racing_the_start}});
