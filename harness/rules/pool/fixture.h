/*
 * What the scenarios of pool rules share.
 *
 * The contract lets submit block, reject or run the task itself whenever it likes. So a busy pool
 * is made with tasks that take time, which cannot deadlock a scenario, and only where that will not
 * do with a gate (gate.h).
 */
#ifndef HARNESS_RULES_POOL_FIXTURE_H
#define HARNESS_RULES_POOL_FIXTURE_H

#include "harness/rules/scenario.h"

#include <lastcall/pool.h>

typedef struct pool_trial pool_trial;

/* What a task does. Zero is a task that only offers the scheduler a switch. */
typedef struct pool_work {
    int64_t duration_ns; /* pool_hurry cuts it short */
    void (*body)(lc_task *task);
    void *state;        /* for the body */
    int64_t timeout_ns; /* if set, it goes in through submit_timed */
    bool throws;
} pool_work;

/* Plain fields are written once, before the counter that follows them, and read after it. */
struct lc_task {
    pool_trial *trial;
    int number;
    pool_work work;
    _Atomic(void *) data; /* the adapter's */

    unsigned submitter;
    int offered_at; /* a reading of the trial's `sequence`, like each `_at` */
    int answered_at;
    lc_submit_result result;
    lc_counter answered;

    unsigned thread;
    bool on_worker;
    int started_at;
    lc_counter starts;

    bool cut_short; /* it saw an interrupt and left early */
    bool threw;
    lc_counter ends;

    lc_counter returns;
    lc_counter settled; /* it ended, was handed back, or is known never to run */

    unsigned before_thread;
    int before_at;
    lc_counter before_hooks;
    lc_counter vetoed; /* its before hook threw */

    unsigned after_thread;
    int ends_before_after;
    bool after_threw;
    lc_counter after_hooks;

    lc_counter events[LC_EVENT_CLEANUP_FAILED + 1];
};

/* One pool and what was seen of it. Plain fields change only while no other thread reads them. */
struct pool_trial {
    lc_pool_config config;
    void *handle;
    lc_task *tasks;
    int room;

    unsigned batch;       /* how many tasks pool_submit_batch submits */
    unsigned pace;        /* and how long they take */
    unsigned throw_form;  /* if set, tasks are points of the fault task-throws */
    atomic_bool may_drop; /* a policy or an abrupt stop may take accepted tasks off the queue */
    bool owns_breaches;   /* a task that runs when it must not counts against the current rule */

    lc_counter sequence;
    lc_counter offered;
    lc_counter accepted;
    lc_counter started;
    lc_counter ended;
    lc_counter thrown;
    lc_counter helped;       /* tasks that a caller took from the queue */
    lc_counter busy_workers; /* threads of the pool that are in a task */
    atomic_int most_busy;
    atomic_int most_unfinished; /* accepted tasks that had not ended */
    lc_counter hurried;
    lc_counter terminated;
    lc_counter destroyed;
};

static inline const lc_pool_adapter *pool_adapter(void) { return lc_adapter(); }

/* ---- shapes.c ---- */

typedef struct pool_option {
    const char *label;
    bool offered;
} pool_option;

/* Like lc_variant, among the options that are offered. One must be. */
unsigned pool_pick(const char *name, const pool_option *options, size_t count);
#define POOL_PICK(name, ...)                            \
    pool_pick(name, (const pool_option[]){__VA_ARGS__}, \
              COUNT_OF(((const pool_option[]){__VA_ARGS__})))

/* One to four workers, a small or unbounded queue, and any policy that discards nothing. */
lc_pool_config pool_any_config(void);
lc_pool_config pool_unbounded_config(unsigned least_workers, unsigned most_workers);
/* From one up, or just one if only the owner may call. */
unsigned pool_pick_callers(unsigned most);
/* Sets `batch` and `pace`. */
void pool_pick_batch(pool_trial *trial, unsigned least, unsigned most);
/* Leaves the pool fresh, or makes it rested, just used or idle. */
void pool_pick_history(pool_trial *trial);
/* One task, so that it and a stop can both arrive just after the worker found the queue empty. */
pool_trial *pool_open_with_last_task(void);
/* Leaves the submitted tasks be, or lets the workers get to them or through them. */
void pool_pick_progress(pool_trial *trial);

enum { POOL_INSTANT, POOL_BRIEF, POOL_MIXED };

/* So long where time is virtual, and at most a short time where it is real. */
int64_t pool_time(int64_t virtual_ns);
/* Long enough for all other threads to block. */
pool_work pool_brief_work(void);
/* Seconds or minutes: longer than pools wait before they give up or retire a worker. */
int64_t pool_pick_long_time(const char *name);

/* ---- trial.c: a pool's life. Making, ageing and closing it are aside from the rule. ---- */

#define POOL_USUAL_ROOM 112

/* A trial with room for so many tasks and no pool yet. */
pool_trial *pool_plan(lc_pool_config config, int room);
/* False, with the run marked as not applicable, if the pool refuses the configuration. */
bool pool_start(pool_trial *trial);
/* Both of the above. NULL if it refuses. */
pool_trial *pool_open(lc_pool_config config);
/* Lets the tasks finish and destroys the pool. */
void pool_close(pool_trial *trial);
/* Ends the waiting of all tasks that take time, now and later. */
void pool_hurry(pool_trial *trial);
/* Marks the run as exercised, unless the pool accepted nothing. */
void pool_exercised(const pool_trial *trial);
/* Runs `call` on so many threads at once, the scenario's own among them. */
void pool_in_parallel(pool_trial *trial, unsigned callers, void (*call)(void *trial));

void pool_submit_batch(void *trial);
/* Sleeps longer at each call. False once even a slow poller has had time. Start from zero. */
bool pool_be_patient(int64_t *waited_ns);
/* After a long wait ran out, which a fault may have caused: ends the faults and lets time pass. */
bool pool_may_retry(int tries);
/* Submits until a task is accepted. NULL if patience runs out. */
lc_task *pool_insist(pool_trial *trial, pool_work work);
/* Waits for every task that has been accepted, without prodding the pool. */
void pool_await_accepted(pool_trial *trial);
/* The same with a time limit. False if it ran out. */
bool pool_await_accepted_for(pool_trial *trial, int64_t timeout_ns);
/* Waits until the target has no more than so many threads. */
void pool_await_threads(unsigned most, const char *expected);

/* ---- calls.c: the adapter's operations, noted and named for the report of a hang ---- */

typedef enum pool_stop { POOL_SHUTDOWN, POOL_SHUTDOWN_NOW, POOL_NO_STOP } pool_stop;
typedef enum pool_end { POOL_DESTROY, POOL_DESTROY_NOW, POOL_ABANDON } pool_end;

bool pool_create(pool_trial *trial);
lc_task *pool_submit(pool_trial *trial, pool_work work);
/* For operations that take just the handle. */
void pool_call(pool_trial *trial, void (*operation)(void *), const char *name);
void pool_wait_idle(pool_trial *trial);
bool pool_resize(pool_trial *trial, unsigned workers);
lc_cancel_result pool_cancel(lc_task *task);
bool pool_await_termination(pool_trial *trial, int64_t timeout_ns);
/* Waits for a stopped pool to terminate, if it offers a way to. */
void pool_await_stopped(pool_trial *trial);
pool_stop pool_pick_stop(bool or_none);
void pool_stop_by(pool_trial *trial, pool_stop stop);
/* Destroy, or its abrupt form that also waits. */
pool_end pool_pick_end(void);
void pool_end_by(pool_trial *trial, pool_end end);
/* For rules about something else. They are not blamed for how the end bears spurious wakeups. */
void pool_end_in_passing(pool_trial *trial, pool_end end);

/* ---- task.c: what runs inside the pool ---- */

/* Makes the trial's tasks known, so that they can be told from stray pointers. */
void pool_register_tasks(const pool_trial *trial);
lc_task *pool_known_task(void *pointer, const char *rule, const char *use);
bool pool_accepted(const lc_task *task);
/* For a body: waits for the answer to its own submit. True if the scenario will wait for it. */
bool pool_confirmed(lc_task *task);
void pool_raise(atomic_int *most, int value);
/* Fails `rule`, or the current rule if the trial owns breaches. */
_Noreturn void pool_breach(const pool_trial *trial, const char *rule, const char *expected,
                           const char *happened, ...) PRINTF_LIKE(4, 5);
void pool_check_rejection(const lc_task *task);
/* Throws as planned, or where the fault task-throws strikes, from now on. */
void pool_pick_throw_form(pool_trial *trial);
/* Work in a plain nanosleep, which a signal cuts short. It fails the rule if it is cancelled. */
pool_work pool_fragile_work(int64_t duration_ns);

/* NOLINTBEGIN(bugprone-macro-parentheses): `task` is a name that it declares */
#define FOR_EACH_TASK(task, trial)                                                              \
    for (lc_task *task = (trial)->tasks; (task) < (trial)->tasks + lc_count(&(trial)->offered); \
         (task)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* ---- checks.c: each fails the current rule ---- */

void pool_check_none_running(const pool_trial *trial, const char *expected);
void pool_check_all_ran(const pool_trial *trial, const char *expected);
/* Each accepted task ran or was handed back. */
void pool_check_none_vanished(const pool_trial *trial, const char *expected);
void pool_check_threads_gone(void);
void pool_check_width(const pool_trial *trial, unsigned workers);
/* No more than `most` accepted tasks were ever unfinished, besides those with helping callers. */
void pool_check_bound(const pool_trial *trial, size_t most, unsigned callers, const char *expected);
/* Calls wait_idle, which must outlast the tasks accepted before it. */
void pool_check_wait_idle(void *trial);
/* An idle pool that has taken tasks before takes another, and runs it. */
void pool_check_working(pool_trial *trial);
/* A stopped pool takes no task, if it promises that. */
void pool_check_refuses(pool_trial *trial);

/* ---- hardship.c ---- */

/* Takes a pool through its life while a fault strikes its attempts to get resources. */
void pool_live_through_faults(pool_trial *trial);
void pool_resize_through_faults(void);

#endif
