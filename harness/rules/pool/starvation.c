#include "harness/rules/pool/fixture/fixture.h"

typedef struct parents {
    lc_counter arrived;
    lc_counter waits;
} parents;

typedef struct parent {
    parents *all;
    lc_task *child;
    lc_counter waiting;
} parent;

static void wait_for_child(lc_task *task) {
    parent *self = task->work.state;
    pool_trial *trial = task->trial;
    if (!pool_confirmed(task) || !task->on_worker) {
        return;
    }
    lc_add(&self->all->arrived, 1);
    lc_await_for(&self->all->arrived, (int)trial->config.workers, LC_SECONDS);
    self->child = pool_submit(trial, (pool_work){0});
    if (pool_accepted(self->child)) {
        lc_add(&self->all->waits, 1);
        lc_add(&self->waiting, 1);
        const bool waited = pool_adapter()->await_task(trial->handle, self->child);
        lc_add(&self->waiting, -1);
        LC_CHECK(!waited || lc_count(&self->child->ends) > 0,
                 "await_task returns true once the task has ended", "task %d had not",
                 self->child->number);
    }
    lc_release(trial);
}

/* This is advice, so the deadlock is named here before it can count as a hang. */
static void check_finishes(lc_task *task) {
    const parent *self = task->work.state;
    for (;;) {
        const unsigned early_timeouts = lc_fault_count("early-timeout");
        if (lc_await_for(&task->settled, 1, 60 * LC_SECONDS)) {
            return;
        }
        if (lc_fault_count("early-timeout") == early_timeouts && lc_count(&self->waiting) > 0) {
            lc_fail("tasks that wait for queued tasks finish, or are refused",
                    "task %d waits for task %d, which waits for a worker, and every worker holds "
                    "such a waiting task",
                    task->number, self->child->number);
        }
    }
}

static void every_worker_waits(void) {
    enum { MOST = 3 };
    lc_faults_enabled(false);
    pool_trial *trial = pool_open(pool_unbounded_config(1, MOST));
    if (!trial) {
        return;
    }
    lc_faults_enabled(true);
    parents *all = lc_new(sizeof *all);
    lc_task *tasks[MOST] = {0};
    for (unsigned i = 0; i < trial->config.workers; i++) {
        parent *state = lc_new(sizeof *state);
        state->all = all;
        tasks[i] = pool_submit(trial, (pool_work){.body = wait_for_child, .state = state});
    }
    for (unsigned i = 0; i < MOST && tasks[i]; i++) {
        if (pool_accepted(tasks[i])) {
            check_finishes(tasks[i]);
        }
    }
    if (lc_count(&all->waits) > 0) {
        lc_exercised();
    } else {
        lc_not_applicable("the pool accepted no task from a task");
    }
    pool_close(trial);
}

static void wait_in_the_pause(lc_task *task) {
    parent *self = task->work.state;
    lc_add(&self->all->arrived, 1);
    lc_await_for(&self->all->waits, 1, LC_SECONDS);
    wait_for_child(task);
}

/* Whatever lets the child jump the queue must keep to the pause, and learn of its end. */
static void waits_while_paused(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 1));
    if (!trial) {
        return;
    }
    parent *state = lc_new(sizeof *state);
    state->all = lc_new(sizeof *state->all);
    lc_task *task = pool_submit(trial, (pool_work){.body = wait_in_the_pause, .state = state});
    if (pool_accepted(task) && lc_await_for(&state->all->arrived, 1, LC_SECONDS)) {
        pool_set_paused(trial, true);
        const bool is_in_time = lc_count(&trial->offered) == 1;
        lc_add(&state->all->waits, 1);
        lc_settle();
        if (pool_adapter()->resize && lc_variant("resized", "no|yes") == 1) {
            pool_resize(trial, 1);
            lc_settle();
        }
        const lc_task *child = state->child;
        if (is_in_time && child && lc_count(&child->starts) > 0 && child->thread != task->thread) {
            lc_fail_rule("pool.pause", "no task starts while the pool is paused", "task %d did",
                         child->number);
        }
        pool_set_paused(trial, false);
        check_finishes(task);
        lc_exercised();
    }
    pool_close(trial);
}

LC_RULE(.id = "pool.starvation", .level = LC_ADVICE,
        .statement = "Tasks that wait for tasks queued behind them still finish, or the wait is "
                     "refused.",
        .source = "JCiP 8.1.1",
        .reason = "Once every worker waits for a subtask, nobody is left to run one. It shows "
                  "only under load.",
        .mend = "Have a waiting worker run the task itself if it has not started, or refuse a"
                " wait that would take the last worker.",
        .needs = {.operations = "await_task",
                  .promises = LC_TASKS_MAY_SUBMIT,
                  .no_limits = LC_OWNER_THREAD_ONLY | LC_NEEDS_WAITER | LC_OWN_SIZE,
                  .control = true},
        .scenarios = {
            {.name = "every-worker-waits", .run = every_worker_waits, .effort = 20},
            {.name = "no-thread", .run = every_worker_waits, .faults = "no-thread", .effort = 5},
            {.name = "while-paused",
             .run = waits_while_paused,
             .needs = {.operations = "pause"},
             .effort = 3}});
