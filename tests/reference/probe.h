/* A task for the tests of futures and executors: it acts as told and records what became of it. */
#ifndef TESTS_REFERENCE_PROBE_H
#define TESTS_REFERENCE_PROBE_H

#include "tests/support/test.h"

#include <lcr/executor.h>
#include <lcr/sync.h>

#include <stdatomic.h>

/* For waits that must succeed: a defect fails the test instead of hanging it. */
#define IN_TIME lcr_deadline_after(60 * LCR_SECOND)

typedef enum probe_habit { RETURNS, BLOCKS, BLOCKS_DEAF } probe_habit;

typedef struct probe {
    probe_habit habit;
    int throws; /* an error to return, or LCR_EXITED to end the thread */
    lcr_latch started, released, cleaned;
    atomic_int runs, cleanups;
    lcr_thread *thread;
    bool began_interrupted;
    lcr_status woken_by;
    lcr_outcome outcome;
} probe;

static inline probe *probe_init(probe *task, probe_habit habit) {
    *task = (probe){.habit = habit};
    lcr_latch_init(&task->started, 1);
    lcr_latch_init(&task->released, 1);
    lcr_latch_init(&task->cleaned, 1);
    return task;
}

static inline int throw_as(int error) {
    if (error == LCR_EXITED) {
        pthread_exit(NULL);
    }
    return error;
}

static inline int probe_run(void *argument) {
    probe *const task = argument;
    task->runs++;
    task->thread = lcr_thread_self();
    task->began_interrupted = lcr_interrupt_pending();
    lcr_latch_count_down(&task->started);
    if (task->habit == BLOCKS) {
        task->woken_by = lcr_latch_await(&task->released, IN_TIME);
    } else if (task->habit == BLOCKS_DEAF) {
        task->woken_by = lcr_latch_await_uninterruptibly(&task->released, IN_TIME);
    }
    return task->woken_by != LCR_OK ? (int)task->woken_by : throw_as(task->throws);
}

static inline int probe_cleanup(void *argument, lcr_outcome outcome) {
    probe *const task = argument;
    task->outcome = outcome;
    task->cleanups++;
    lcr_latch_count_down(&task->cleaned);
    return 0;
}

static inline int probe_call(void *argument, void **result) {
    *result = argument;
    return probe_run(argument);
}

static inline lcr_task probe_task(probe *task) {
    return (lcr_task){.run = probe_run, .argument = task, .cleanup = probe_cleanup};
}

static inline lcr_future *probe_future(probe *task, probe_habit habit) {
    lcr_future *const future =
        lcr_future_create(&(lcr_callable){.call = probe_call, .argument = probe_init(task, habit)});
    CHECK(future != NULL);
    return future;
}

static inline lcr_status probe_offer(lcr_executor *executor, probe *task, probe_habit habit) {
    const lcr_task work = probe_task(probe_init(task, habit));
    return lcr_executor_execute(executor, &work, IN_TIME);
}

static inline void probe_await_start(probe *task) {
    CHECK_EQUAL(lcr_latch_await(&task->started, IN_TIME), LCR_OK);
}

static inline lcr_outcome probe_await_outcome(probe *task) {
    CHECK_EQUAL(lcr_latch_await(&task->cleaned, IN_TIME), LCR_OK);
    return task->outcome;
}

static inline void probe_release(probe *task) { lcr_latch_count_down(&task->released); }

/* Keeps one worker busy until the probe is released. */
static inline void probe_occupy(lcr_executor *executor, probe *task, probe_habit habit) {
    CHECK_EQUAL(probe_offer(executor, task, habit), LCR_OK);
    probe_await_start(task);
}

static inline lcr_executor *executor_with(lcr_executor_config config) {
    lcr_executor *executor;
    CHECK_EQUAL(lcr_executor_create(&executor, &config), LCR_OK);
    return executor;
}

static inline lcr_executor *executor_of_size(unsigned workers) {
    return executor_with((lcr_executor_config){.core_size = workers});
}

/* A thread factory that starts as many threads as the atomic_int in its context says. */
static inline lcr_status rationed_factory(void *ration, lcr_thread **thread,
                                          const lcr_thread_options *options, lcr_guest body,
                                          void *argument) {
    if (*(atomic_int *)ration == 0) {
        return LCR_NO_THREAD;
    }
    --*(atomic_int *)ration;
    return lcr_thread_start(thread, options, body, argument);
}

#endif
