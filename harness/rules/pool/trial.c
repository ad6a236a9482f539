/* The life of a pool under test, and ways to wait for it. */
#include "harness/rules/pool/fixture.h"

#include <stdio.h>

#define MOST_CALLERS 4

pool_trial *pool_plan(lc_pool_config config, int room) {
    pool_trial *trial = lc_new(sizeof *trial);
    trial->config = config;
    trial->tasks = lc_new((size_t)room * sizeof *trial->tasks);
    trial->room = room;
    trial->may_drop = (config.when_full & (LC_FULL_DISCARDS | LC_FULL_DISCARDS_OLDEST)) != 0;
    pool_register_tasks(trial);
    return trial;
}

bool pool_start(pool_trial *trial) {
    lc_aside(true);
    const bool created = pool_create(trial);
    lc_aside(false);
    if (!created) {
        lc_not_applicable("create failed, with no fault injected");
    }
    return created;
}

pool_trial *pool_open(lc_pool_config config) {
    pool_trial *trial = pool_plan(config, POOL_USUAL_ROOM);
    return pool_start(trial) ? trial : NULL;
}

void pool_close(pool_trial *trial) {
    lc_aside(true);
    pool_hurry(trial);
    if (!trial->may_drop) {
        pool_await_accepted(trial);
    }
    pool_end_by(trial, POOL_DESTROY);
    lc_aside(false);
}

void pool_hurry(pool_trial *trial) { lc_add(&trial->hurried, 1); }

void pool_exercised(const pool_trial *trial) {
    if (lc_count(&trial->accepted) > 0) {
        lc_exercised();
    } else {
        lc_not_applicable("the pool accepted no task");
    }
}

void pool_in_parallel(pool_trial *trial, unsigned callers, void (*call)(void *trial)) {
    static const char *const names[MOST_CALLERS] = {NULL, "caller 2", "caller 3", "caller 4"};
    lc_actor *actors[MOST_CALLERS] = {0};
    for (unsigned i = 1; i < callers && i < MOST_CALLERS; i++) {
        actors[i] = lc_spawn(names[i], call, trial);
    }
    call(trial);
    for (unsigned i = 1; i < MOST_CALLERS && actors[i]; i++) {
        lc_join(actors[i]);
    }
}

void pool_submit_batch(void *argument) {
    pool_trial *trial = argument;
    for (unsigned i = 0; i < trial->batch; i++) {
        const bool brief = trial->pace == POOL_BRIEF || (trial->pace == POOL_MIXED && i % 2 == 0);
        pool_submit(trial, brief ? pool_brief_work() : (pool_work){0});
    }
}

bool pool_be_patient(int64_t *waited_ns) {
    if (*waited_ns > (lc_controlled() ? 4 * LC_SECONDS : 10 * LC_MS)) {
        return false;
    }
    const int64_t pause = *waited_ns ? 3 * *waited_ns : LC_MS;
    lc_sleep(pause);
    *waited_ns += pause;
    return true;
}

bool pool_may_retry(int tries) {
    enum { MOST_TRIES = 6 };
    lc_faults_enabled(false);
    lc_sleep(pool_time(lc_long_time()));
    return tries < (lc_controlled() ? MOST_TRIES : 1000 * MOST_TRIES);
}

lc_task *pool_insist(pool_trial *trial, pool_work work) {
    int64_t waited = 0;
    do {
        lc_task *task = pool_submit(trial, work);
        if (pool_accepted(task)) {
            return task;
        }
    } while (pool_be_patient(&waited));
    return NULL;
}

static void lend_a_waiter(pool_trial *trial) {
    if (lc_limited(LC_NEEDS_WAITER)) {
        pool_wait_idle(trial);
    }
}

static void await_one(lc_task *task) {
    enum { SIZE = 48 };
    if (lc_count(&task->settled) == 0) {
        char *expected = lc_new(SIZE);
        snprintf(expected, SIZE, "the accepted task %d runs", task->number);
        lc_await(&task->settled, 1, expected);
    }
    /* Handing a task back is one way to report that a resource ran out. */
    if (lc_count(&task->returns) > 0 && !task->trial->may_drop && lc_fault_count(NULL) == 0) {
        pool_breach(task->trial, "pool.runs-accepted", "an accepted task runs",
                    "task %d was handed back, with no abrupt stop", task->number);
    }
}

void pool_await_accepted(pool_trial *trial) {
    lend_a_waiter(trial);
    FOR_EACH_TASK(task, trial) {
        if (pool_accepted(task)) {
            await_one(task);
        }
    }
    lc_acquire(trial);
}

bool pool_await_accepted_for(pool_trial *trial, int64_t timeout_ns) {
    lend_a_waiter(trial);
    FOR_EACH_TASK(task, trial) {
        if (pool_accepted(task) && !lc_await_for(&task->settled, 1, timeout_ns)) {
            return false;
        }
    }
    lc_acquire(trial);
    return true;
}

void pool_await_threads(unsigned most, const char *expected) {
    const int64_t limit = 300 * LC_SECONDS;
    lc_expect(expected);
    for (int64_t waited = 0; lc_target_threads() > most;) {
        LC_CHECK(waited < limit || !lc_time_is_exact(), expected,
                 "%u of its threads were still there five minutes later", lc_target_threads());
        const int64_t pause = pool_time(waited < limit / 4 ? waited + LC_MS : limit / 4);
        lc_sleep(pause);
        waited += pause;
    }
    lc_expect(NULL);
}
