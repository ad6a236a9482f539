/*
 * @summary The reference library's executor, with a future for each task.
 * @sources reference/src
 */
#include <lastcall/pool.h>

#include <lcr/bounded.h>

#include <stdlib.h>

/* Kept in each task's data. */
typedef struct ticket {
    lcr_future *future;
    struct ticket *next;
} ticket;

typedef struct pool {
    lcr_executor *executor;
    lcr_bounded bounded;
    lc_pool_config config;

    pthread_mutex_t mutex;
    ticket *tickets; /* guarded by mutex; their futures are released with the pool */
    unsigned owners; /* guarded by mutex; the caller, and the executor until it terminates */
} pool;

static lcr_executor *executor_of(void *handle) { return ((pool *)handle)->executor; }

static lcr_future *future_of(lc_task *task) { return ((ticket *)lc_task_data(task))->future; }

static void disown(pool *self) {
    pthread_mutex_lock(&self->mutex);
    const bool last = --self->owners == 0;
    pthread_mutex_unlock(&self->mutex);
    if (last) {
        for (const ticket *each = self->tickets; each != NULL; each = each->next) {
            lcr_future_release(each->future);
        }
        pthread_mutex_destroy(&self->mutex);
        free(self);
    }
}

/* ---- Hooks and events ---- */

static int call_hook(void *self, unsigned hook, void *task) {
    return lc_hook_call(((const pool *)self)->config.hooks, hook, task);
}

static int worker_start(void *self) { return call_hook(self, LC_HOOK_WORKER_START, NULL); }

static int before(void *self, void *task) { return call_hook(self, LC_HOOK_BEFORE, task); }

static int after(void *self, void *task, int error) {
    (void)error;
    return call_hook(self, LC_HOOK_AFTER, task);
}

static int rejected(void *self, void *task) { return call_hook(self, LC_HOOK_REJECTED, task); }

static int terminated(void *self) { return call_hook(self, LC_HOOK_TERMINATED, NULL); }

static int uncaught(void *self, lcr_thread *thread, int error) {
    (void)thread;
    (void)error;
    return call_hook(self, LC_HOOK_UNCAUGHT, NULL);
}

static lcr_status new_thread(void *self, lcr_thread **thread, const lcr_thread_options *options,
                             lcr_guest body, void *argument) {
    return call_hook(self, LC_HOOK_NEW_THREAD, NULL) == 0
               ? lcr_thread_start(thread, options, body, argument)
               : LCR_NO_THREAD;
}

static void observe(void *self, const lcr_event *event) {
    static const lc_event fates[LCR_TASK_OUTCOMES] = {
        [LCR_TASK_COMPLETED] = LC_EVENT_COMPLETED, [LCR_TASK_FAILED] = LC_EVENT_FAILED,
        [LCR_TASK_CANCELLED] = LC_EVENT_CANCELLED, [LCR_TASK_TIMED_OUT] = LC_EVENT_DEADLINE,
        [LCR_TASK_CUT_SHORT] = LC_EVENT_SHUTDOWN,  [LCR_TASK_DROPPED] = LC_EVENT_DROPPED};
    if (event->kind == LCR_EVENT_TASK_ENDED) {
        lc_task_event(event->argument, fates[event->outcome]);
        if (event->outcome == LCR_TASK_DROPPED) {
            lc_task_returned(event->argument);
        }
    } else if (event->kind == LCR_EVENT_CLEANUP_FAILED) {
        lc_task_event(event->argument, LC_EVENT_CLEANUP_FAILED);
    } else if (event->kind == LCR_EVENT_TERMINATED) {
        disown(self);
    }
}

/* ---- Making and ending ---- */

static lcr_saturation policy_for(unsigned when_full) {
    switch (when_full) {
    case LC_FULL_ABORTS:
        return LCR_FULL_ABORT;
    case LC_FULL_CALLER_RUNS:
        return LCR_FULL_CALLER_RUNS;
    case LC_FULL_DISCARDS:
        return LCR_FULL_DISCARD;
    case LC_FULL_DISCARDS_OLDEST:
        return LCR_FULL_DISCARD_OLDEST;
    default:
        return LCR_FULL_BLOCK;
    }
}

static lcr_executor_config settings_for(pool *self) {
    const lc_pool_config *const config = &self->config;
    lcr_executor_config settings = {.core_size = config->workers,
                                    .max_size = config->max_workers,
                                    .keep_alive_ns = config->keep_alive_ns,
                                    .core_retires = config->all_retire,
                                    .capacity = config->capacity,
                                    .when_full = policy_for(config->when_full),
                                    .hooks = {.context = self, .observe = observe}};
    if (config->hooks != NULL) {
        settings.hooks = (lcr_executor_hooks){.context = self,
                                              .worker_start = worker_start,
                                              .before = before,
                                              .after = after,
                                              .rejected = rejected,
                                              .terminated = terminated,
                                              .observe = observe};
        settings.threads = (lcr_thread_options){.on_uncaught = uncaught, .uncaught_context = self};
        settings.factory = new_thread;
        settings.factory_context = self;
    }
    return settings;
}

static void *create(const lc_pool_config *config) {
    pool *const self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self = (pool){.config = *config, .owners = 2};
    const lcr_executor_config settings = settings_for(self);
    if (lcr_executor_create(&self->executor, &settings) != LCR_OK) {
        free(self);
        return NULL;
    }
    lcr_bounded_init(&self->bounded, self->executor, config->permits);
    pthread_mutex_init(&self->mutex, NULL);
    return self;
}

static void destroy(void *self) {
    pool *const ending = self;
    const size_t permits = lcr_bounded_available(&ending->bounded);
    if (permits > ending->config.permits) {
        abort(); /* one was given back twice */
    }
    lcr_executor_destroy(ending->executor);
    disown(ending);
}

static void abandon(void *self) {
    lcr_executor_abandon(executor_of(self));
    disown(self);
}

static void shutdown_gracefully(void *self) { lcr_executor_shutdown(executor_of(self)); }

static void shutdown_now(void *self) { lcr_executor_shutdown_now(executor_of(self)); }

static void destroy_now(void *self) {
    shutdown_now(self);
    destroy(self);
}

static void count_task(void *count, void *task) {
    (void)task;
    ++*(unsigned *)count;
}

static bool stop_within(void *self, int64_t timeout_ns) {
    unsigned stuck = 0;
    const lcr_status status = lcr_executor_stop(executor_of(self), timeout_ns, timeout_ns);
    lcr_executor_each_running(executor_of(self), count_task, &stuck);
    return status == LCR_OK && stuck == 0;
}

/* The adapter's waits have no way to report an interrupt, so they leave it pending. */
static lcr_status shielded(lcr_status (*wait)(lcr_executor *, lcr_deadline), void *self,
                           lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = wait(executor_of(self), deadline);
    lcr_shield_end();
    return status;
}

static void wait_idle(void *self) { shielded(lcr_executor_wait_idle, self, LCR_NEVER); }

static bool await_termination(void *self, int64_t timeout_ns) {
    return shielded(lcr_executor_await_termination, self, lcr_deadline_after(timeout_ns)) == LCR_OK;
}

/* ---- Tasks ---- */

static int call_task(void *task, void **result) {
    (void)result;
    return lc_task_call(task);
}

static lc_submit_result submit_with(pool *self, lc_task *task, lcr_token *token) {
    lcr_future *const future =
        lcr_future_create(&(lcr_callable){.call = call_task,
                                          .argument = task,
                                          .token = token,
                                          .reports_uncaught = self->config.hooks != NULL});
    if (future == NULL) {
        return LC_REJECTED;
    }
    ticket *const kept = lc_task_data(task);
    pthread_mutex_lock(&self->mutex);
    *kept = (ticket){future, self->tickets};
    self->tickets = kept;
    pthread_mutex_unlock(&self->mutex);

    lcr_shield_begin();
    const lcr_status status = self->config.permits > 0
                                  ? lcr_bounded_submit(&self->bounded, future, LCR_NEVER)
                                  : lcr_executor_submit(self->executor, future, LCR_NEVER);
    lcr_shield_end();
    return status == LCR_OK ? LC_ACCEPTED : LC_REJECTED;
}

static lc_submit_result submit(void *self, lc_task *task) { return submit_with(self, task, NULL); }

static lc_submit_result submit_timed(void *self, lc_task *task, int64_t timeout_ns) {
    lcr_token *const token = lcr_token_create(NULL, lcr_deadline_after(timeout_ns));
    const lc_submit_result result = token != NULL ? submit_with(self, task, token) : LC_REJECTED;
    lcr_token_release(token);
    return result;
}

static lc_cancel_result cancel(void *self, lc_task *task) {
    (void)self;
    if (!lcr_future_cancel(future_of(task), LCR_CANCEL_INTERRUPT)) {
        return LC_CANCEL_REFUSED;
    }
    return lcr_future_has_started(future_of(task)) ? LC_CANCEL_ASKED : LC_CANCEL_REMOVED;
}

static bool await_task(void *self, lc_task *task) {
    (void)self;
    lcr_shield_begin();
    const lcr_status status = lcr_future_join(future_of(task), LCR_NEVER);
    lcr_shield_end();
    return status == LCR_OK;
}

static void strike_off(void *sought, void *task) {
    if (*(void **)sought == task) {
        *(void **)sought = NULL;
    }
}

static bool was_cut_short(void *self, lc_task *task) {
    void *sought = task;
    lcr_executor_each_cut_short(executor_of(self), strike_off, &sought);
    return sought == NULL;
}

/* ---- Interrupts ---- */

static bool interrupted(void) {
    lcr_token *const token = lcr_token_bind(NULL);
    lcr_token_bind(token);
    return lcr_interrupt_pending() || (token != NULL && lcr_token_reason(token) != 0);
}

static void clear_interrupt(void) { lcr_interrupt_clear(); }

static void *current_thread(void) { return lcr_thread_self(); }

static void interrupt(void *thread) { lcr_thread_interrupt(thread); }

/* ---- Settings ---- */

static bool resize(void *self, unsigned workers) {
    const unsigned most = ((const pool *)self)->config.max_workers;
    return lcr_executor_resize(executor_of(self), workers, most > workers ? most : workers) ==
           LCR_OK;
}

static void pause_pool(void *self) { lcr_executor_pause(executor_of(self)); }

static void resume(void *self) { lcr_executor_resume(executor_of(self)); }

static void prestart(void *self) { lcr_executor_prestart(executor_of(self)); }

static void seal(void *self) { lcr_executor_seal(executor_of(self)); }

LC_POOL_ADAPTER(.name = "reference/pool",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT |
                            LC_GROWS | LC_RETIRES_ALL | LC_COUNTS_PERMITS | LC_TELLS_WHY,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown = shutdown_gracefully, .await_termination = await_termination,
                .resize = resize, .shutdown_now = shutdown_now, .destroy_now = destroy_now,
                .abandon = abandon, .stop_within = stop_within, .was_cut_short = was_cut_short,
                .cancel = cancel, .await_task = await_task, .submit_timed = submit_timed,
                .interrupted = interrupted, .clear_interrupt = clear_interrupt,
                .current_thread = current_thread, .interrupt = interrupt, .pause = pause_pool,
                .resume = resume, .prestart = prestart, .seal = seal,
                .throws = LC_THROW_ERROR | LC_THROW_EXIT,
                .hooks = LC_HOOK_NEW_THREAD | LC_HOOK_WORKER_START | LC_HOOK_BEFORE |
                         LC_HOOK_AFTER | LC_HOOK_UNCAUGHT | LC_HOOK_REJECTED | LC_HOOK_TERMINATED,
                .hook_throws = LC_THROW_ERROR | LC_THROW_EXIT,
                .when_full = LC_FULL_BLOCKS | LC_FULL_ABORTS | LC_FULL_CALLER_RUNS |
                             LC_FULL_DISCARDS | LC_FULL_DISCARDS_OLDEST);
