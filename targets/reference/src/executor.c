/* Making and freeing an executor, changing its settings, and looking into it. */
#include "executor_state.h"

#include <stdio.h>
#include <stdlib.h>

/* ---- Duty ---- */

static _Thread_local const lcr_duty *innermost_duty;

void lcr_duty_begin(lcr_duty *duty, const lcr_executor *executor) {
    *duty = (lcr_duty){executor, innermost_duty};
    innermost_duty = duty;
}

void lcr_duty_end(const lcr_duty *duty) { innermost_duty = duty->outer; }

bool lcr_on_duty(const lcr_executor *executor) {
    const lcr_duty *duty = innermost_duty;
    while (duty != NULL && duty->executor != executor) {
        duty = duty->outer;
    }
    return duty != NULL;
}

/* ---- Making and freeing ---- */

/* The maximum that is meant, or 0 if the sizes make no sense. */
static unsigned effective_max(unsigned core_size, unsigned max_size) {
    if (max_size == 0) {
        return core_size;
    }
    return max_size >= core_size ? max_size : 0;
}

static void fill_in_defaults(lcr_executor *executor) {
    lcr_executor_config *const config = &executor->config;
    if (config->capacity == 0) {
        config->capacity = LCR_UNBOUNDED;
    } else if (config->capacity == LCR_HAND_OFF) {
        config->capacity = 0;
    }
    /* Workers are started by whoever submits, and must not take after that thread. */
    if (config->threads.daemon == LCR_INHERIT_DAEMON) {
        config->threads.daemon = lcr_thread_is_daemon(lcr_thread_self()) ? LCR_DAEMON : LCR_NORMAL;
    }
    snprintf(executor->name, sizeof executor->name, "%s",
             config->threads.name != NULL ? config->threads.name : "worker");
    config->threads.name = executor->name;
}

lcr_status lcr_executor_create(lcr_executor **executor, const lcr_executor_config *config) {
    *executor = NULL;
    const unsigned max_size = effective_max(config->core_size, config->max_size);
    if (max_size == 0 || config->keep_alive_ns < 0 ||
        (unsigned)config->when_full > LCR_FULL_DISCARD_OLDEST) {
        return LCR_INVALID;
    }
    lcr_executor *const made = aligned_alloc(alignof(lcr_executor), sizeof *made);
    if (made == NULL) {
        return LCR_NO_MEMORY;
    }
    *made = (lcr_executor){.config = *config, .core_size = config->core_size, .max_size = max_size};
    fill_in_defaults(made);
    pthread_mutex_init(&made->mutex, NULL);
    *executor = made;
    return LCR_OK;
}

void lcr_executor_free(lcr_executor *executor, bool join) {
    lcr_workers_free(&executor->ended, join);
    lcr_backlog_free(&executor->queue);
    pthread_mutex_destroy(&executor->mutex);
    free(executor);
}

/* ---- Settings ---- */

void lcr_executor_wake_all(lcr_executor *executor) {
    lcr_cond_broadcast(&executor->has_work);
    lcr_cond_broadcast(&executor->has_room);
    lcr_cond_broadcast(&executor->resumed);
}

lcr_status lcr_executor_prestart(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    lcr_status status = executor->state == LCR_EXECUTOR_RUNNING ? LCR_OK : LCR_CLOSED;
    while (status == LCR_OK && executor->workers < executor->core_size) {
        status = lcr_executor_add_worker(executor);
    }
    lcr_cond_broadcast(&executor->has_room);
    pthread_mutex_unlock(&executor->mutex);
    return status;
}

static void take_up_backlog(lcr_executor *executor) {
    const unsigned most = executor->config.grows_eagerly ? executor->max_size : executor->core_size;
    while (executor->workers < most &&
           lcr_executor_free_workers(executor) < executor->queue.count &&
           lcr_executor_add_worker(executor) == LCR_OK) {
    }
}

lcr_status lcr_executor_resize(lcr_executor *executor, unsigned core_size, unsigned max_size) {
    max_size = effective_max(core_size, max_size);
    if (max_size == 0) {
        return LCR_INVALID;
    }
    lcr_status status = LCR_OK;
    pthread_mutex_lock(&executor->mutex);
    if (executor->sealed) {
        status = LCR_REJECTED;
    } else if (executor->state != LCR_EXECUTOR_RUNNING) {
        status = LCR_CLOSED;
    } else {
        executor->core_size = core_size;
        executor->max_size = max_size;
        take_up_backlog(executor);
        lcr_executor_wake_all(executor);
    }
    pthread_mutex_unlock(&executor->mutex);
    return status;
}

void lcr_executor_seal(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    executor->sealed = true;
    pthread_mutex_unlock(&executor->mutex);
}

void lcr_executor_pause(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    executor->paused = executor->state == LCR_EXECUTOR_RUNNING;
    pthread_mutex_unlock(&executor->mutex);
}

void lcr_executor_resume(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    executor->paused = false;
    take_up_backlog(executor);
    lcr_executor_wake_all(executor);
    pthread_mutex_unlock(&executor->mutex);
}

/* ---- Counting and looking ---- */

void lcr_executor_count(lcr_executor *executor, lcr_outcome outcome, size_t tasks) {
    executor->stats.ended[outcome] += tasks;
    executor->unfinished -= tasks;
    if (executor->unfinished == 0) {
        lcr_cond_broadcast(&executor->idle);
    }
}

void lcr_executor_count_end(lcr_executor *executor, const lcr_run *run) {
    executor->stats.failed_cleanups += run->failed_cleanups;
    lcr_executor_count(executor, run->outcome, 1);
}

void lcr_executor_hook_failed(lcr_executor *executor, void *argument, int error) {
    if (error == 0) {
        return;
    }
    pthread_mutex_lock(&executor->mutex);
    executor->stats.failed_hooks++;
    pthread_mutex_unlock(&executor->mutex);
    const lcr_executor_hooks *const hooks = &executor->config.hooks;
    lcr_hooks_emit(
        hooks, (lcr_event){.kind = LCR_EVENT_HOOK_FAILED, .argument = argument, .error = error});
    if (hooks->observe == NULL) {
        lcr_report_uncaught(error);
    } else if (error == LCR_EXITED) {
        lcr_thread_exit_handled();
    }
}

lcr_status lcr_executor_wait_idle(lcr_executor *executor, lcr_deadline deadline) {
    lcr_status status = lcr_on_duty(executor) ? LCR_INVALID : lcr_checkpoint();
    pthread_mutex_lock(&executor->mutex);
    /* No loop: a signal means that it was idle, and a busy submitter must not take that back. */
    if (status == LCR_OK && executor->unfinished > 0) {
        status = lcr_cond_wait(&executor->idle, &executor->mutex, deadline);
    }
    pthread_mutex_unlock(&executor->mutex);
    return status;
}

lcr_executor_stats lcr_executor_get_stats(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    lcr_executor_stats stats = executor->stats;
    stats.state = executor->state;
    stats.workers = executor->workers;
    stats.queued = executor->queue.count;
    stats.active = executor->unfinished - executor->queue.count;
    pthread_mutex_unlock(&executor->mutex);
    stats.accepted = stats.queued + stats.active;
    for (size_t outcome = 0; outcome < LCR_TASK_OUTCOMES; outcome++) {
        stats.accepted += stats.ended[outcome];
    }
    return stats;
}

void lcr_executor_each_running(lcr_executor *executor, lcr_task_visitor visit, void *context) {
    const lcr_worker *worker;
    pthread_mutex_lock(&executor->mutex);
    LIST_FOREACH(worker, &executor->live, link) {
        if (worker->busy) {
            visit(context, worker->argument);
        }
    }
    pthread_mutex_unlock(&executor->mutex);
}

static void visit_cut_short(const struct lcr_workers *workers, lcr_task_visitor visit,
                            void *context) {
    const lcr_worker *worker;
    LIST_FOREACH(worker, workers, link) {
        if (worker->cut_short) {
            visit(context, worker->argument);
        }
    }
}

/* A worker takes no task after an abrupt stop, so the workers' own records are the list. */
void lcr_executor_each_cut_short(lcr_executor *executor, lcr_task_visitor visit, void *context) {
    pthread_mutex_lock(&executor->mutex);
    visit_cut_short(&executor->live, visit, context);
    visit_cut_short(&executor->ended, visit, context);
    pthread_mutex_unlock(&executor->mutex);
}
