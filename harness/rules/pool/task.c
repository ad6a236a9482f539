/* The tasks that pools run, and what each can tell by itself about being run wrongly. */
#include "harness/rules/pool/fixture.h"

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

/* Of the latest trials. A pool hands back a bare pointer, so these must be global. */
#define REMEMBERED 8
static struct {
    atomic_uintptr_t first;
    atomic_size_t size;
} task_arrays[REMEMBERED];
static atomic_uint trials_made;

/* How many tasks this thread is in: a worker may run one task from within another. */
static _Thread_local unsigned depth;

void pool_register_tasks(const pool_trial *trial) {
    const unsigned slot = atomic_fetch_add(&trials_made, 1) % REMEMBERED;
    task_arrays[slot].size = 0;
    task_arrays[slot].first = (uintptr_t)trial->tasks;
    task_arrays[slot].size = (size_t)trial->room * sizeof(lc_task);
}

lc_task *pool_known_task(void *pointer, const char *rule, const char *use) {
    lc_task *task = pointer;
    for (unsigned slot = 0; slot < REMEMBERED; slot++) {
        const uintptr_t offset = (uintptr_t)pointer - task_arrays[slot].first;
        if (offset < task_arrays[slot].size && offset % sizeof *task == 0 && task->trial) {
            return task;
        }
    }
    const char *expected = "the pool passes on only tasks that were submitted";
    /* Real addresses differ between runs, and a replay must print the same text. */
    if ((uintptr_t)pointer < 4096) {
        lc_fail_rule(rule, expected, "it %s %#x, which is no task", use,
                     (unsigned)(uintptr_t)pointer);
    }
    lc_fail_rule(rule, expected, "it %s a pointer that is no task", use);
}

void pool_breach(const pool_trial *trial, const char *rule, const char *expected,
                 const char *happened, ...) {
    char text[200];
    va_list arguments;
    va_start(arguments, happened);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started just above */
    vsnprintf(text, sizeof text, happened, arguments);
    va_end(arguments);
    if (trial->owns_breaches) {
        lc_fail(expected, "%s", text);
    }
    lc_fail_rule(rule, expected, "%s", text);
}

bool pool_accepted(const lc_task *task) {
    return lc_count(&task->answered) > 0 && task->result == LC_ACCEPTED;
}

static bool in_own_submit(const lc_task *task) {
    return task->thread == task->submitter && lc_count(&task->answered) == 0;
}

bool pool_confirmed(lc_task *task) {
    if (in_own_submit(task)) {
        return false;
    }
    lc_await(&task->answered, 1, NULL);
    lc_acquire(task);
    return pool_accepted(task);
}

void pool_raise(atomic_int *most, int value) {
    int seen = *most;
    while (seen < value && !atomic_compare_exchange_weak(most, &seen, value)) {
    }
}

void pool_check_rejection(const lc_task *task) {
    if (lc_count(&task->answered) > 0 && task->result == LC_REJECTED &&
        lc_count(&task->starts) > 0) {
        pool_breach(task->trial, "pool.runs-accepted", "a rejected task never runs",
                    "task %d was rejected, and ran", task->number);
    }
}

static void check_single_fate(const lc_task *task) {
    if (lc_count(&task->starts) > 0 && lc_count(&task->returns) > 0) {
        pool_breach(task->trial, "pool.abrupt-stop", "a task is run or handed back, not both",
                    "task %d was both", task->number);
    }
}

static void check_start(const lc_task *task, int starts) {
    const pool_trial *trial = task->trial;
    if (starts > 1) {
        pool_breach(trial, "pool.runs-accepted", "a task runs once", "task %d ran twice",
                    task->number);
    }
    if (lc_count(&trial->destroyed) > 0) {
        pool_breach(trial, "pool.destroy-is-final", "no task starts after destroy has returned",
                    "task %d did", task->number);
    }
    if (lc_count(&trial->terminated) > 0) {
        pool_breach(trial, "pool.await-termination",
                    "no task starts after await_termination has returned true", "task %d did",
                    task->number);
    }
    pool_check_rejection(task);
    check_single_fate(task);
}

static void begin(lc_task *task) {
    pool_trial *trial = task->trial;
    task->thread = lc_thread_number();
    task->on_worker = lc_on_target_thread();
    task->started_at = lc_add(&trial->sequence, 1);
    lc_note("task %d starts", task->number);
    check_start(task, lc_add(&task->starts, 1));
    lc_add(&trial->started, 1);
    if (depth++ == 0 && task->on_worker) {
        pool_raise(&trial->most_busy, lc_add(&trial->busy_workers, 1));
    }
    if (!task->on_worker && !in_own_submit(task)) {
        lc_add(&trial->helped, 1);
    }
}

static void finish(lc_task *task) {
    pool_trial *trial = task->trial;
    if (--depth == 0 && task->on_worker) {
        lc_add(&trial->busy_workers, -1);
    }
    lc_note("task %d %s", task->number, task->threw ? "throws" : "ends");
    if (task->threw) {
        lc_add(&trial->thrown, 1);
    }
    lc_add(&trial->ended, 1);
    lc_add(&task->ends, 1);
    lc_add(&task->settled, 1);
}

int lc_task_call(void *pointer) {
    lc_step();
    lc_task *task = pool_known_task(pointer, "pool.runs-accepted", "ran");
    pool_trial *trial = task->trial;
    begin(task);
    if (task->work.duration_ns > 0) {
        lc_await_for(&trial->hurried, 1, task->work.duration_ns);
    }
    if (task->work.body) {
        task->work.body(task);
    }
    lc_step();
    /* A throw on a helping caller would be the caller's to survive, not the pool's. */
    const unsigned form = task->on_worker ? trial->throw_form : 0;
    const bool throws = form && (task->work.throws || lc_fault("task-throws", "a task"));
    task->threw = throws;
    finish(task);
    return throws ? lc_throw(form) : 0;
}

void lc_task_run(void *task) { lc_task_call(task); }

void lc_task_returned(void *pointer) {
    lc_task *task = pool_known_task(pointer, "pool.abrupt-stop", "handed back");
    lc_note("task %d is handed back", task->number);
    if (lc_add(&task->returns, 1) > 1) {
        pool_breach(task->trial, "pool.abrupt-stop", "a task is handed back once",
                    "task %d was handed back twice", task->number);
    }
    check_single_fate(task);
    lc_add(&task->settled, 1);
}

void *lc_task_data(void *pointer) {
    lc_task *task = pool_known_task(pointer, "pool.runs-accepted", "asked for the data of");
    void *data = task->data;
    if (!data) {
        void *fresh = lc_new(LC_TASK_DATA_SIZE);
        data = atomic_compare_exchange_strong(&task->data, &data, fresh) ? fresh : data;
    }
    return data;
}

void lc_task_event(void *pointer, lc_event event) {
    lc_task *task = pool_known_task(pointer, "pool.tells-why", "sent an event for");
    if ((unsigned)event >= COUNT_OF(task->events)) {
        lc_fail_rule("pool.tells-why", "an event is one of lc_event", "task %d got event %d",
                     task->number, (int)event);
    }
    lc_add(&task->events[event], 1);
}

void pool_pick_throw_form(pool_trial *trial) {
    if (pool_adapter()->throws) {
        trial->throw_form = lc_throw_form(pool_adapter()->throws);
    }
}

static void report_cancellation(void *argument) {
    const lc_task *task = argument;
    lc_fail("accepted work runs to its end", "the thread of task %d was cancelled in mid-task",
            task->number);
}

static void sleep_exposed(lc_task *task) {
    const int64_t *duration_ns = task->work.state;
    const struct timespec span = {*duration_ns / LC_SECONDS, *duration_ns % LC_SECONDS};
    pthread_cleanup_push(report_cancellation, task);
    task->cut_short = nanosleep(&span, NULL) != 0 && errno == EINTR;
    pthread_cleanup_pop(0);
    if (pool_adapter()->interrupted && pool_adapter()->interrupted()) {
        task->cut_short = true;
    }
}

pool_work pool_fragile_work(int64_t duration_ns) {
    int64_t *state = lc_new(sizeof *state);
    *state = duration_ns;
    return (pool_work){.body = sleep_exposed, .state = state};
}
