/* The life of a worker: its start, its tasks, its retirement, and its replacement after a throw. */
#include "executor_state.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* A dying worker that leaves tasks stranded tries this often, doubling the pause each time. */
enum { REPLACEMENT_ATTEMPTS = 8 };
#define FIRST_RETRY_NS LCR_MILLISECOND

static int worker_main(void *state);

/* ---- Starting ---- */

static lcr_status start_thread(lcr_executor *executor, lcr_worker *worker) {
    const lcr_executor_config *const config = &executor->config;
    char name[sizeof executor->name + sizeof "-18446744073709551615"];
    snprintf(name, sizeof name, "%s-%" PRIu64, executor->name, executor->stats.threads_started + 1);
    lcr_thread_options options = config->threads;
    options.name = name;
    if (config->factory == NULL) {
        return lcr_thread_start(&worker->thread, &options, worker_main, worker);
    }
    return config->factory(config->factory_context, &worker->thread, &options, worker_main, worker);
}

/* The mutex is held throughout, so nobody counts on a worker that then fails to start. */
static lcr_status start_worker(lcr_executor *executor, lcr_future *errand, bool skips_start_hook) {
    lcr_worker *const worker = malloc(sizeof *worker);
    lcr_status status = LCR_NO_MEMORY;
    if (worker != NULL) {
        *worker = (lcr_worker){
            .executor = executor, .errand = errand, .skips_start_hook = skips_start_hook};
        status = start_thread(executor, worker);
    }
    if (status != LCR_OK) {
        free(worker);
        executor->stats.failed_thread_starts++;
        return status;
    }
    LIST_INSERT_HEAD(&executor->live, worker, link);
    executor->workers += errand == NULL;
    executor->holds += executor->config.hooks.worker_start != NULL;
    executor->stats.threads_started++;
    return LCR_OK;
}

lcr_status lcr_executor_add_worker(lcr_executor *executor) {
    return start_worker(executor, NULL, false);
}

lcr_status lcr_executor_expedite(lcr_executor *executor, lcr_future *future) {
    if (!lcr_on_duty(executor)) {
        return LCR_OK;
    }
    lcr_future_retain(future);
    pthread_mutex_lock(&executor->mutex);
    const bool queued = *lcr_future_place(future) != NULL;
    const lcr_status status = queued ? start_worker(executor, future, false) : LCR_OK;
    const bool has_taker = executor->queue.count <= lcr_executor_free_workers(executor);
    pthread_mutex_unlock(&executor->mutex);
    if (!queued || status != LCR_OK) {
        lcr_future_release(future);
    }
    return has_taker ? LCR_OK : status;
}

/* ---- Finding work. The caller holds the mutex. NULL means that the worker is to end. ---- */

static bool may_retire(const lcr_executor *executor) {
    return executor->queue.count == 0 &&
           (executor->workers > executor->core_size || executor->config.core_retires);
}

static lcr_job *await_job(lcr_executor *executor) {
    lcr_deadline retirement = LCR_NEVER;
    bool idled_out = false;
    while (executor->workers <= executor->max_size) {
        if (executor->queue.count > 0 && !executor->paused) {
            return lcr_backlog_next(&executor->queue);
        }
        const bool spare = may_retire(executor);
        if (executor->state != LCR_EXECUTOR_RUNNING || (spare && idled_out)) {
            break;
        }
        if (spare && lcr_deadline_is_never(retirement)) {
            retirement = lcr_deadline_after(executor->config.keep_alive_ns);
        }
        idled_out = lcr_cond_wait_uninterruptibly(&executor->has_work, &executor->mutex,
                                                  spare ? retirement : LCR_NEVER) == LCR_TIMED_OUT;
    }
    return NULL;
}

static lcr_job *await_errand(lcr_executor *executor, lcr_future *errand) {
    while (*lcr_future_place(errand) != NULL && executor->paused) {
        lcr_cond_wait_uninterruptibly(&executor->resumed, &executor->mutex, LCR_NEVER);
    }
    return *lcr_future_place(errand);
}

/* ---- Working ---- */

static bool was_cut_short(void *state) {
    const lcr_worker *const worker = state;
    pthread_mutex_lock(&worker->executor->mutex);
    const bool cut_short = worker->cut_short;
    pthread_mutex_unlock(&worker->executor->mutex);
    return cut_short;
}

/* The caller holds the mutex, so an abrupt stop's interrupt comes after the stale one is gone. */
static void begin_job(lcr_worker *worker, lcr_job *place) {
    lcr_executor *const executor = worker->executor;
    lcr_executor_dequeue(executor, place, &worker->job);
    lcr_interrupt_clear();
    worker->busy = true;
    worker->argument = worker->job.task.argument;
    worker->run = (lcr_run){.job = &worker->job,
                            .hooks = &executor->config.hooks,
                            .was_cut_short = was_cut_short,
                            .context = worker};
    if (worker->errand == NULL) {
        executor->busy++;
    } else {
        lcr_cond_signal(&executor->has_room);
    }
}

/* The caller holds the mutex. */
static void end_job(lcr_worker *worker) {
    lcr_executor *const executor = worker->executor;
    if (worker->cut_short && worker->run.outcome == LCR_TASK_COMPLETED && !worker->run.announced) {
        worker->run.outcome = LCR_TASK_CUT_SHORT;
    }
    lcr_executor_count_end(executor, &worker->run);
    worker->busy = false;
    executor->busy -= worker->errand == NULL;
    lcr_cond_signal(&executor->has_room);
}

static int call_start_hook(void *state) {
    const lcr_worker *const worker = state;
    const lcr_executor_hooks *const hooks = &worker->executor->config.hooks;
    const bool wanted = hooks->worker_start != NULL && !worker->skips_start_hook;
    return wanted ? hooks->worker_start(hooks->context) : 0;
}

static void after_start_hook(void *state, int error) {
    const lcr_worker *const worker = state;
    lcr_executor_hook_failed(worker->executor, NULL, error);
}

/* Returns with the mutex held, so that deciding to end and ending are one step. */
static int serve(void *state) {
    lcr_worker *const worker = state;
    lcr_executor *const executor = worker->executor;
    lcr_guest_run(call_start_hook, worker, after_start_hook, worker);
    worker->past_start_hook = true;
    pthread_mutex_lock(&executor->mutex);
    executor->holds -= executor->config.hooks.worker_start != NULL;
    for (;;) {
        lcr_job *const job =
            worker->errand == NULL ? await_job(executor) : await_errand(executor, worker->errand);
        if (job == NULL) {
            return 0;
        }
        begin_job(worker, job);
        pthread_mutex_unlock(&executor->mutex);
        lcr_job_run(&worker->run);
        lcr_executor_lock_to_work(executor);
        end_job(worker);
        if (worker->errand == NULL && executor->queue.count == 0 &&
            executor->state == LCR_EXECUTOR_RUNNING) {
            lcr_executor_linger(executor);
        }
    }
}

/* ---- Ending. The caller holds the mutex. ---- */

static bool has_work_left(const lcr_worker *worker) {
    return worker->errand != NULL ? *lcr_future_place(worker->errand) != NULL
                                  : worker->executor->queue.count > 0;
}

static bool needs_replacing(const lcr_worker *worker) {
    const lcr_executor *const executor = worker->executor;
    if (worker->errand != NULL) {
        return has_work_left(worker);
    }
    return executor->workers <= executor->max_size &&
           (executor->state == LCR_EXECUTOR_RUNNING || has_work_left(worker));
}

static bool replace(const lcr_worker *worker) {
    lcr_executor *const executor = worker->executor;
    for (int attempt = 0; attempt < REPLACEMENT_ATTEMPTS && needs_replacing(worker); attempt++) {
        if (attempt > 0) {
            pthread_mutex_unlock(&executor->mutex);
            lcr_sleep_uninterruptibly(FIRST_RETRY_NS << (attempt - 1));
            pthread_mutex_lock(&executor->mutex);
        }
        if (needs_replacing(worker) &&
            start_worker(executor, worker->errand, !worker->past_start_hook) == LCR_OK) {
            return true;
        }
        if (!has_work_left(worker)) {
            break; /* the next submission tries again */
        }
    }
    return false;
}

/* The jobs that nobody would run once a worker is gone. */
typedef struct orphans {
    lcr_backlog backlog;
    lcr_job errand; /* its future is NULL if there is none */
} orphans;

static void take_orphans(const lcr_worker *worker, orphans *left) {
    lcr_executor *const executor = worker->executor;
    if (worker->errand == NULL && executor->workers == 1) {
        left->backlog = lcr_executor_take_backlog(executor);
    } else if (worker->errand != NULL && has_work_left(worker)) {
        lcr_executor_dequeue(executor, *lcr_future_place(worker->errand), &left->errand);
    }
}

/* A long-lived executor must not pile up records, so each worker takes those before its own. */
static void retire(lcr_worker *worker, struct lcr_workers *predecessors) {
    lcr_executor *const executor = worker->executor;
    const bool goes_on = executor->state == LCR_EXECUTOR_RUNNING || executor->queue.count > 0;
    while (goes_on && !LIST_EMPTY(&executor->ended)) {
        lcr_worker *const earlier = LIST_FIRST(&executor->ended);
        LIST_REMOVE(earlier, link);
        LIST_INSERT_HEAD(predecessors, earlier, link);
    }
    LIST_REMOVE(worker, link);
    LIST_INSERT_HEAD(&executor->ended, worker, link);
    executor->workers -= worker->errand == NULL;
    lcr_cond_broadcast(&executor->has_room);
}

typedef struct shift {
    lcr_worker *worker;
    lcr_duty duty;
} shift;

static void end_shift(void *state, int error) {
    const shift *const served = state;
    lcr_worker *const worker = served->worker;
    lcr_executor *const executor = worker->executor;
    lcr_future *errand = worker->errand;
    orphans left = {0};
    struct lcr_workers predecessors = LIST_HEAD_INITIALIZER(predecessors);
    lcr_duty_end(&served->duty);
    if (error == LCR_EXITED) {
        pthread_mutex_lock(&executor->mutex);
        executor->holds -= !worker->past_start_hook;
        if (worker->busy) {
            end_job(worker);
        }
        if (replace(worker)) {
            errand = NULL; /* the reference has passed on */
        } else {
            take_orphans(worker, &left);
        }
    }
    retire(worker, &predecessors);
    lcr_executor_leave(executor);
    lcr_executor_drop_all(executor, &left.backlog);
    if (left.errand.future != NULL) {
        lcr_executor_end_here(executor, &left.errand, lcr_job_drop);
    }
    lcr_future_release(errand);
    lcr_workers_free(&predecessors, true);
}

static int worker_main(void *state) {
    shift served = {.worker = state};
    lcr_duty_begin(&served.duty, served.worker->executor);
    return lcr_guest_run(serve, state, end_shift, &served);
}

void lcr_workers_free(struct lcr_workers *workers, bool join) {
    lcr_worker *worker = LIST_FIRST(workers);
    while (worker != NULL) {
        lcr_worker *const next = LIST_NEXT(worker, link);
        if (join) {
            lcr_thread_join_uninterruptibly(worker->thread, LCR_NEVER);
        }
        lcr_thread_release(worker->thread);
        free(worker);
        worker = next;
    }
    LIST_INIT(workers);
}
