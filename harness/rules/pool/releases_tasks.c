#include "harness/rules/pool/fixture/fixture.h"

/* What the tasks' destructors share with the scenario. */
typedef struct household {
    lc_counter unlocked; /* until then the scenario's thread holds a lock that they take */
    atomic_bool is_closed;
    lc_counter entered, left; /* destructors that look whether they may still submit */
} household;

static void check_all_destroyed(const pool_trial *trial) {
    FOR_EACH_TASK(task, trial) {
        LC_CHECK(!pool_accepted(task) || lc_count(&task->destructions) > 0,
                 "every accepted task is destroyed by the time that destroy returns",
                 "task %d was not", task->number);
    }
    pool_exercised(trial);
}

/* The lock is recursive, as an interpreter's is. */
static void take_lock(lc_task *task) {
    household *house = task->work.state;
    if (lc_thread_number() != task->submitter) {
        lc_await(&house->unlocked, 1, NULL);
    }
}

static void destructor_locks(void) {
    /* A pool that takes tasks from tasks has a queue. Another may need a free worker to accept. */
    pool_trial *trial =
        pool_open(pool_unbounded_config(lc_promises(LC_TASKS_MAY_SUBMIT) ? 1 : 3, 3));
    if (!trial) {
        return;
    }
    household *house = lc_new(sizeof *house);
    lc_note("the submitter takes a lock that the destructor of task 1 needs");
    pool_submit(trial, (pool_work){.destructor = take_lock, .state = house});
    for (int i = 0; i < 2; i++) {
        lc_settle();
        pool_submit(trial, (pool_work){0});
    }
    lc_note("the submitter unlocks it");
    lc_add(&house->unlocked, 1);
    pool_close(trial);
    check_all_destroyed(trial);
}

static void submit_follower(lc_task *task) {
    household *house = task->work.state;
    lc_add(&house->entered, 1);
    if (!house->is_closed) {
        pool_submit(task->trial, (pool_work){0});
        lc_release(task->trial);
    }
    lc_add(&house->left, 1);
}

static void destructor_submits(void) {
    enum { RUNS, CANCELLED, DROPPED };
    const lc_pool_adapter *adapter = pool_adapter();
    const unsigned fate =
        POOL_PICK("the task", {"runs", true}, {"is cancelled", adapter->cancel != NULL},
                  {"is dropped", adapter->shutdown_now && lc_promises(LC_REJECTS_AFTER_SHUTDOWN)});
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    household *house = lc_new(sizeof *house);
    trial->may_drop = fate != RUNS;
    for (unsigned i = 0; fate != RUNS && i < trial->config.workers; i++) {
        pool_submit(trial, pool_brief_work());
    }
    lc_task *task = pool_submit(trial, (pool_work){.destructor = submit_follower, .state = house});
    if (fate == CANCELLED && pool_accepted(task)) {
        pool_cancel(task);
    }
    pool_stop_by(trial, fate == DROPPED ? POOL_SHUTDOWN_NOW : POOL_NO_STOP);
    /* Some pools keep a task until its worker takes the next. */
    if (fate != DROPPED && !lc_await_for(&house->entered, 1, pool_time(LC_SECONDS))) {
        pool_submit(trial, (pool_work){0});
        lc_await_for(&house->entered, 1, pool_time(LC_SECONDS));
    }
    house->is_closed = true;
    lc_await(&house->left, lc_count(&house->entered), "a task's destructor can submit");
    pool_close(trial);
    check_all_destroyed(trial);
}

static void generated(void) {
    const pool_trial *trial = pool_play(&(pool_theme){.destructors_submit = true});
    if (trial) {
        check_all_destroyed(trial);
    }
}

LC_RULE(.id = "pool.releases-tasks", .level = LC_PROMISED,
        .statement =
            "Each accepted task is destroyed once, when the pool is done with it, and with "
            "no lock of the pool held: its destructor may lock, and submit.",
        .source = "JCiP 10.1.4",
        .reason = "What a task captures is the caller's code too. A destructor that takes an "
                  "interpreter's lock deadlocks with a submitter that holds it.",
        .mend =
            "Destroy the task before locking again. Move cancelled and dropped tasks out of the "
            "queue under the lock, and destroy them after it.",
        .needs = {.promises = LC_RELEASES_TASKS},
        .scenarios = {
            {.name = "destructor-locks", .run = destructor_locks, .effort = 20},
            {.name = "destructor-submits",
             .run = destructor_submits,
             .needs = {.promises = LC_TASKS_MAY_SUBMIT, .no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 30},
            LC_GENERATED(generated, .effort = 20)});
