/*
 * What the executor's files share. Every task passes through the queue, and a worker that is not
 * busy counts as room in it, so a hand-off is simply a queue with a capacity of zero.
 */
#ifndef LCR_EXECUTOR_STATE_H
#define LCR_EXECUTOR_STATE_H

#include "backlog.h"
#include "future_state.h"

#include <stdalign.h>
#include <sys/queue.h>

typedef struct lcr_worker {
    /* Constant. */
    lcr_executor *executor;
    lcr_future *errand; /* the one task of a stand-in; NULL for an ordinary worker */
    bool skips_start_hook;

    /* Used by the worker alone. */
    bool past_start_hook;
    lcr_job job;
    lcr_run run;

    /* Guarded by the executor's mutex. */
    LIST_ENTRY(lcr_worker) link;
    lcr_thread *thread;
    bool busy;
    void *argument; /* of its latest task */
    bool cut_short;
} lcr_worker;

LIST_HEAD(lcr_workers, lcr_worker);

struct lcr_executor {
    /* Constant, and with the defaults filled in. The sizes in force are below. */
    lcr_executor_config config;
    char name[21]; /* leaves room for a number in a thread's name */

    /* Every task writes these three from two threads, so they share as few cache lines as can be.
     */
    alignas(64) pthread_mutex_t mutex;
    size_t unfinished; /* guarded by mutex, like all below; accepted and not counted as ended */
    lcr_backlog queue;

    alignas(64) lcr_executor_state state;
    unsigned core_size, max_size;
    bool sealed, paused;
    bool abandoned; /* the last thread to leave frees it */
    unsigned holds; /* start hooks, stop calls and blocked submits, which termination waits for */

    struct lcr_workers live;  /* stand-ins too */
    struct lcr_workers ended; /* not yet joined */
    unsigned workers;         /* stand-ins aside, as in `busy` */

    lcr_cond has_work;   /* idle workers */
    lcr_cond has_room;   /* blocked submitters */
    lcr_cond resumed;    /* stand-ins */
    lcr_cond idle;       /* callers of wait_idle */
    lcr_cond terminated; /* callers of await_termination */
    lcr_waker *on_stop;  /* submitters that wait for a permit */

    alignas(64) unsigned busy;
    lcr_executor_stats stats; /* the counters alone, `accepted` aside */
};

/* ---- With the mutex held ---- */

lcr_status lcr_executor_add_worker(lcr_executor *executor);
/* The workers that will take a task without first finishing another. */
size_t lcr_executor_free_workers(const lcr_executor *executor);
/* False without memory. */
bool lcr_executor_enqueue(lcr_executor *executor, const lcr_job *job);
void lcr_executor_dequeue(lcr_executor *executor, lcr_job *place, lcr_job *taken);
lcr_backlog lcr_executor_take_backlog(lcr_executor *executor);
void lcr_executor_count(lcr_executor *executor, lcr_outcome outcome, size_t tasks);
void lcr_executor_count_end(lcr_executor *executor, const lcr_run *run);
/* Wakes all that wait for the sizes, the pause or the state to change. */
void lcr_executor_wake_all(lcr_executor *executor);
/* Unlocks for long enough that a busy submitter comes back. That is cheaper than being woken. */
void lcr_executor_linger(lcr_executor *executor);
/* Unlocks, and terminates if that is due. An abandoned executor may be gone afterwards. */
void lcr_executor_leave(lcr_executor *executor);

/* ---- Without it ---- */

void lcr_executor_lock_to_submit(lcr_executor *executor);
void lcr_executor_lock_to_work(lcr_executor *executor);

/* Marks a thread that the executor is waiting for: a worker, or a caller that runs a task. */
typedef struct lcr_duty {
    const lcr_executor *executor;
    const struct lcr_duty *outer;
} lcr_duty;

void lcr_duty_begin(lcr_duty *duty, const lcr_executor *executor);
void lcr_duty_end(const lcr_duty *duty);
/* Does not look into the executor, which may be gone. */
bool lcr_on_duty(const lcr_executor *executor);

/* As the public calls. It lets a refused job go. */
lcr_status lcr_executor_offer(lcr_executor *executor, const lcr_job *job, lcr_deadline deadline);
/* These two end accepted jobs that are off the queue. An abandoned executor may then be gone. */
void lcr_executor_end_here(lcr_executor *executor, const lcr_job *job, void (*end)(lcr_run *run));
void lcr_executor_drop_all(lcr_executor *executor, lcr_backlog *jobs);
/* Starts a stand-in if the caller is on duty and about to wait for a future that is queued. */
lcr_status lcr_executor_expedite(lcr_executor *executor, lcr_future *future);
/* Counts and reports what a hook threw, unless that is 0. The report may end the thread. */
void lcr_executor_hook_failed(lcr_executor *executor, void *argument, int error);
/* Frees the records of ended workers. Without `join` their threads are left to finish. */
void lcr_workers_free(struct lcr_workers *workers, bool join);
void lcr_executor_free(lcr_executor *executor, bool join);

#endif
