/*
 * A correct pool, made of small steps. Every step is a weak symbol, so a broken pool defines just
 * the one that it gets wrong, and lists in its adapter the operations that show the mistake.
 */
#ifndef BROKEN_POOL_KIT_H
#define BROKEN_POOL_KIT_H

#include <lastcall/pool.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#define KIT_STEP __attribute__((weak))
#define KIT_SECOND INT64_C(1000000000)

typedef enum kit_state { KIT_RUNNING, KIT_DRAINING, KIT_STOPPING } kit_state;

typedef struct kit_job {
    struct kit_job *next;
    lc_task *task;
} kit_job;

typedef struct kit_worker {
    struct kit_worker *next;
    struct kit_pool *pool;
    pthread_t thread;
    atomic_bool interrupted;
    lc_task *task; /* guarded by the pool's lock */
} kit_worker;

typedef struct kit_pool {
    lc_pool_config config;
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t work;  /* a task or a reason to leave */
    pthread_cond_t room;
    pthread_cond_t idle;
    pthread_cond_t ended;
    kit_state state;
    kit_job *head;
    kit_job *tail;
    size_t queued;
    unsigned running;
    unsigned live;
    unsigned wanted;
    kit_worker *workers; /* all that were ever started */
} kit_pool;

/* ---- Steps that are called with the lock held ---- */

void kit_push(kit_pool *pool, kit_job *job);
lc_task *kit_pop(kit_pool *pool);
bool kit_is_full(const kit_pool *pool);
/* False if the task is to be rejected. */
bool kit_await_room(kit_pool *pool);
void kit_announce(kit_pool *pool);
void kit_drop_backlog(kit_pool *pool);

bool kit_start_worker(kit_pool *pool);
bool kit_start_workers(kit_pool *pool);
/* False if the worker is to leave. */
bool kit_await_work(kit_worker *worker);
void kit_take(kit_worker *worker);
/* Takes a task, runs it without the lock, and finishes it. False if the worker is to leave. */
bool kit_serve(kit_worker *worker);
void kit_finish(kit_worker *worker);
void kit_leave(kit_worker *worker);

void kit_wake_all(kit_pool *pool);
void kit_interrupt_workers(kit_pool *pool);
bool kit_is_terminated(const kit_pool *pool);

/* ---- Steps that are called without it ---- */

kit_pool *kit_allocate(void);
/* For a pool with more fields: a struct of this size that starts with a kit_pool. */
static inline kit_pool *kit_zeroed(size_t size) { return calloc(1, size); }
kit_job *kit_new_job(lc_task *task);
void kit_run(kit_worker *worker);
void kit_join_workers(kit_pool *pool);
void kit_free(kit_pool *pool);
/* For the pool's condition variables, which use the monotonic clock. */
struct timespec kit_deadline(int64_t timeout_ns);

/* ---- Operations ---- */

void *kit_create(const lc_pool_config *config);
lc_submit_result kit_submit(void *handle, lc_task *task);
void kit_destroy(void *handle);
void kit_wait_idle(void *handle);
void kit_shutdown(void *handle);
bool kit_await_termination(void *handle, int64_t timeout_ns);
bool kit_resize(void *handle, unsigned workers);
void kit_shutdown_now(void *handle);
bool kit_interrupted(void);
void kit_clear_interrupt(void);
void *kit_current_thread(void);
void kit_interrupt(void *thread);

#define KIT_BASICS .create = kit_create, .submit = kit_submit, .destroy = kit_destroy
#define KIT_INTERRUPTS                                                      \
    .interrupted = kit_interrupted, .clear_interrupt = kit_clear_interrupt, \
    .current_thread = kit_current_thread, .interrupt = kit_interrupt

#endif
