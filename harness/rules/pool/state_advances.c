#include "harness/rules/pool/fixture/fixture.h"

typedef struct stopper {
    pool_trial *trial;
    pool_stop stop;
} stopper;

static pool_stop pick_stop(const char *name) {
    return (pool_stop)POOL_PICK(name, {"shutdown", pool_adapter()->shutdown != NULL},
                                {"shutdown_now", pool_adapter()->shutdown_now != NULL});
}

static stopper *new_stopper(pool_trial *trial, const char *name) {
    stopper *plan = lc_new(sizeof *plan);
    *plan = (stopper){trial, pick_stop(name)};
    return plan;
}

static void stop_as_planned(void *argument) {
    const stopper *plan = argument;
    pool_stop_by(plan->trial, plan->stop);
}

static pool_trial *open_loaded(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (trial) {
        pool_pick_batch(trial, 0, 4);
        lc_aside(true);
        pool_submit_batch(trial);
        lc_aside(false);
    }
    return trial;
}

static void check_stays_stopped(pool_trial *trial) {
    trial->owns_breaches = true;
    pool_check_refuses(trial);
    if (!trial->may_drop) {
        pool_await_accepted(trial);
    }
    pool_await_stopped(trial);
    if (lc_variant("once more at the end", "no|yes")) {
        pool_stop_by(trial, pick_stop("last stop"));
        pool_check_refuses(trial);
        pool_await_stopped(trial);
    }
    pool_end_by(trial, POOL_DESTROY);
    pool_check_none_running(trial, "no task runs after destroy has returned");
    pool_exercised(trial);
}

static void repeated(void) {
    pool_trial *trial = open_loaded();
    if (trial) {
        pool_stop_by(trial, pick_stop("first stop"));
        pool_stop_by(trial, pick_stop("second stop"));
        check_stays_stopped(trial);
    }
}

static void stop_and_wait(void *argument) {
    const stopper *plan = argument;
    stop_as_planned(argument);
    pool_await_stopped(plan->trial);
}

static void overlapping(void) {
    pool_trial *trial = open_loaded();
    if (!trial) {
        return;
    }
    stopper *mine = new_stopper(trial, "first stop");
    stopper *theirs = new_stopper(trial, "second stop");
    void (*const stop)(void *) =
        lc_variant("each waits", "no|yes") ? stop_and_wait : stop_as_planned;
    lc_actor *other = lc_spawn("stopper", stop, theirs);
    stop(mine);
    lc_join(other);
    check_stays_stopped(trial);
}

static void stop_from_within(lc_task *task) {
    if (pool_confirmed(task)) {
        stop_as_planned(task->work.state);
        lc_release(task->trial);
    }
}

static void from_a_task(void) {
    pool_trial *trial = open_loaded();
    if (!trial) {
        return;
    }
    stopper *plan = new_stopper(trial, "first stop");
    /* It is the last task, and waits for its own submit, so no submit races the stop. */
    lc_task *task = pool_submit(trial, (pool_work){.body = stop_from_within, .state = plan});
    if (pool_accepted(task) && pool_adapter()->shutdown &&
        lc_variant("owner stops too", "no|yes")) {
        pool_stop_by(trial, POOL_SHUTDOWN);
    }
    if (pool_accepted(task)) {
        lc_await(&task->settled, 1, "a task that stops its own pool returns");
        lc_acquire(trial);
    }
    if (pool_accepted(task) && task->on_worker) {
        check_stays_stopped(trial);
    } else {
        pool_close(trial);
    }
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "shutdown shutdown_now"}); }

LC_RULE(.id = "pool.state-advances", .level = LC_PROMISED,
        .statement = "Stops may repeat, overlap and escalate, also from within a task, and the "
                     "pool never goes back to an earlier state.",
        .source = "JCiP 6.2.4, 7.4.1",
        .reason = "A signal handler, a shutdown hook and an error path all stop the same pool, "
                  "in no fixed order.",
        .mend = "Keep one state that only moves forward, change it under the lock, and leave "
                "joining and freeing to destroy.",
        .needs = {.operations = "shutdown|shutdown_now"},
        .scenarios = {{.name = "repeated", .run = repeated, .effort = 30},
                      {.name = "overlapping",
                       .run = overlapping,
                       .needs = {.no_limits = LC_OWNER_THREAD_ONLY}},
                      {.name = "from-a-task",
                       .run = from_a_task,
                       .needs = {.no_limits = LC_OWNER_THREAD_ONLY | LC_NEEDS_WAITER},
                       .effort = 50},
                      LC_GENERATED(generated, .effort = 50)});
