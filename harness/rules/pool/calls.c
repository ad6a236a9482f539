/* The adapter's operations. A C++ exception out of one is an error report where that can be. */
#include "harness/rules/pool/fixture.h"

#include <assert.h>
#include <string.h>

static void call_create(void *argument) {
    pool_trial *trial = argument;
    trial->handle = pool_adapter()->create(&trial->config);
}

bool pool_create(pool_trial *trial) {
    lc_expect("create returns");
    lc_try(call_create, trial);
    lc_expect(NULL);
    lc_note("create %s", trial->handle ? "returns a pool" : "fails");
    return trial->handle != NULL;
}

static void call_submit(void *argument) {
    lc_task *task = argument;
    void *handle = task->trial->handle;
    task->result = task->work.timeout_ns
                       ? pool_adapter()->submit_timed(handle, task, task->work.timeout_ns)
                       : pool_adapter()->submit(handle, task);
}

static void record_answer(lc_task *task) {
    static const char *const words[] = {"accepted", "rejected", "perhaps accepted"};
    pool_trial *trial = task->trial;
    if ((unsigned)task->result > LC_UNSURE) {
        pool_breach(trial, "pool.runs-accepted",
                    "submit returns LC_ACCEPTED, LC_REJECTED or LC_UNSURE", "it returned %d",
                    (int)task->result);
    }
    lc_note("task %d is %s", task->number, words[task->result]);
    if (task->result == LC_ACCEPTED) {
        /* Counted in this order, the difference can only be too small. */
        const int accepted = lc_add(&trial->accepted, 1);
        pool_raise(&trial->most_unfinished, accepted - lc_count(&trial->ended));
    }
    if (task->work.body) {
        lc_release(task);
    }
    task->answered_at = lc_add(&trial->sequence, 1);
    lc_add(&task->answered, 1);
    pool_check_rejection(task);
}

lc_task *pool_submit(pool_trial *trial, pool_work work) {
    const int number = lc_add(&trial->offered, 1);
    assert(number <= trial->room);
    lc_task *task = &trial->tasks[number - 1];
    task->trial = trial;
    task->number = number;
    task->work = work;
    task->submitter = lc_thread_number();
    task->offered_at = lc_add(&trial->sequence, 1);
    task->result = LC_UNSURE;
    lc_note("task %d is offered", number);
    lc_expect("submit returns");
    lc_try(call_submit, task);
    lc_expect(NULL);
    record_answer(task);
    return task;
}

static bool try_operation(pool_trial *trial, void (*operation)(void *), const char *name) {
    static const char returns[] = " returns";
    char *expected = lc_new(strlen(name) + sizeof returns);
    stpcpy(stpcpy(expected, name), returns);
    lc_note("%s is called", name);
    lc_expect(expected);
    const bool returned = lc_try(operation, trial->handle);
    lc_expect(NULL);
    lc_note("%s %s", name, returned ? "returns" : "throws");
    return returned;
}

void pool_call(pool_trial *trial, void (*operation)(void *), const char *name) {
    bool returned = try_operation(trial, operation, name);
    if (!returned && lc_fault_count(NULL) > 0) {
        lc_faults_enabled(false);
        returned = try_operation(trial, operation, name);
    }
    if (!returned) {
        pool_breach(trial, "process.no-crash", "a call with no cause to fail returns",
                    "%s threw an exception", name);
    }
}

void pool_wait_idle(pool_trial *trial) { pool_call(trial, pool_adapter()->wait_idle, "wait_idle"); }

typedef struct question {
    void *handle;
    int64_t argument;
    bool answer;
} question;

static void call_resize(void *argument) {
    question *asked = argument;
    asked->answer = pool_adapter()->resize(asked->handle, (unsigned)asked->argument);
}

bool pool_resize(pool_trial *trial, unsigned workers) {
    question asked = {trial->handle, workers, false};
    lc_note("resize to %u is called", workers);
    lc_expect("resize returns");
    lc_try(call_resize, &asked);
    lc_expect(NULL);
    lc_note("resize to %u %s", workers, asked.answer ? "succeeds" : "is refused");
    return asked.answer;
}

lc_cancel_result pool_cancel(lc_task *task) {
    static const char *const words[] = {"refused", "removed", "asked", "over"};
    lc_expect("cancel returns");
    const lc_cancel_result result = pool_adapter()->cancel(task->trial->handle, task);
    lc_expect(NULL);
    LC_CHECK((unsigned)result < COUNT_OF(words), "cancel returns an lc_cancel_result",
             "it returned %d", (int)result);
    lc_note("cancel of task %d: %s", task->number, words[result]);
    return result;
}

static void call_await_termination(void *argument) {
    question *asked = argument;
    asked->answer = pool_adapter()->await_termination(asked->handle, asked->argument);
}

bool pool_await_termination(pool_trial *trial, int64_t timeout_ns) {
    question asked = {trial->handle, timeout_ns, false};
    lc_expect("await_termination returns");
    if (!lc_try(call_await_termination, &asked)) {
        lc_faults_enabled(false);
        call_await_termination(&asked);
    }
    lc_expect(NULL);
    lc_note("await_termination returns %s", asked.answer ? "true" : "false");
    if (asked.answer) {
        lc_add(&trial->terminated, 1);
    }
    return asked.answer;
}

void pool_await_stopped(pool_trial *trial) {
    if (!pool_adapter()->await_termination) {
        return;
    }
    for (int tries = 1; !pool_await_termination(trial, lc_long_time()); tries++) {
        LC_CHECK(pool_may_retry(tries), "a stopped pool terminates once its tasks have ended",
                 "await_termination kept returning false");
    }
}

pool_stop pool_pick_stop(bool or_none) {
    const lc_pool_adapter *adapter = pool_adapter();
    static const pool_stop stops[] = {POOL_NO_STOP, POOL_SHUTDOWN, POOL_SHUTDOWN_NOW};
    return stops[POOL_PICK("stop", {"none", or_none}, {"shutdown", adapter->shutdown != NULL},
                           {"shutdown_now", adapter->shutdown_now != NULL})];
}

void pool_stop_by(pool_trial *trial, pool_stop stop) {
    if (stop == POOL_SHUTDOWN) {
        pool_call(trial, pool_adapter()->shutdown, "shutdown");
    } else if (stop == POOL_SHUTDOWN_NOW) {
        trial->may_drop = true;
        pool_call(trial, pool_adapter()->shutdown_now, "shutdown_now");
    }
}

pool_end pool_pick_end(void) {
    return (pool_end)POOL_PICK("end", {"destroy", true},
                               {"destroy_now", pool_adapter()->destroy_now != NULL});
}

void pool_end_by(pool_trial *trial, pool_end end) {
    static const char *const names[] = {"destroy", "destroy_now", "abandon"};
    const lc_pool_adapter *adapter = pool_adapter();
    void (*const operations[])(void *) = {adapter->destroy, adapter->destroy_now, adapter->abandon};
    if (end != POOL_DESTROY) {
        trial->may_drop = true;
    }
    lc_acquire(trial);
    if (!try_operation(trial, operations[end], names[end])) {
        pool_breach(trial, "pool.destroy-is-final", "the pool is stopped and freed",
                    "%s threw an exception", names[end]);
    }
    if (end != POOL_ABANDON) {
        lc_add(&trial->destroyed, 1);
    }
}

/* It stays aside, since threads that a failed end leaves behind do their harm later. */
void pool_end_in_passing(pool_trial *trial, pool_end end) {
    if (lc_fault_armed("spurious-wakeup")) {
        lc_aside(true);
    }
    pool_end_by(trial, end);
}
