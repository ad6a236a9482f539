#include "harness/rules/pool/fixture/fixture.h"

typedef struct last_holder {
    lc_counter may_go; /* the owner has made its last call */
    lc_counter tried;
    atomic_bool destroyed;
} last_holder;

static void destroy_own_pool(lc_task *task) {
    last_holder *holder = task->work.state;
    if (lc_on_target_thread() && pool_confirmed(task)) {
        lc_await(&holder->may_go, 1, NULL);
        lc_acquire(holder);
        holder->destroyed = true;
        pool_end_by(task->trial, POOL_DESTROY_FROM_WITHIN);
    }
    lc_add(&holder->tried, 1);
}

static void last_reference(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    last_holder *holder = lc_new(sizeof *holder);
    pool_pick_batch(trial, 0, 2);
    const unsigned behind =
        lc_promises(LC_TASKS_MAY_SUBMIT) ? lc_shape("tasks behind it", 0, 2) : 0;
    pool_submit_batch(trial);
    const lc_task *task =
        pool_submit(trial, (pool_work){.body = destroy_own_pool, .state = holder});
    for (unsigned i = 0; i < behind; i++) {
        pool_submit(trial, (pool_work){0});
    }
    lc_release(holder);
    lc_add(&holder->may_go, 1);
    lc_await(&holder->tried, pool_accepted(task), "a task that destroys its own pool returns");
    if (!holder->destroyed) {
        lc_not_applicable("no worker ran the task");
        pool_close(trial);
        return;
    }
    if (lc_promises(LC_DESTROY_DRAINS)) {
        pool_await_accepted(trial);
    }
    pool_outlive(trial);
    lc_exercised();
}

LC_RULE(.id = "pool.destroyed-by-task", .level = LC_PROMISED,
        .statement = "A task may destroy its own pool. The call returns, the backlog is treated as "
                     "in any destroy, and the threads end.",
        .source = "JCiP 8.1.1",
        .reason = "A task that holds the last reference runs the pool's destructor on a worker, "
                  "which then joins itself or returns into freed memory.",
        .mend = "Detach the calling worker instead of joining it, and keep what workers use in "
                "state that the last one to leave frees.",
        .needs = {.promises = LC_TASKS_MAY_DESTROY,
                  .no_limits = LC_OWNER_THREAD_ONLY | LC_NEEDS_WAITER},
        .scenarios = {{.name = "last-reference", .run = last_reference, .effort = 50}});
