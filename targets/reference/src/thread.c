#include "thread_state.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* In the lock order its mutex counts as the last of the primitives' locks. */
static struct {
    pthread_mutex_t mutex;
    size_t normal_threads; /* guarded by mutex, like all below */
    lcr_cond normal_thread_ended;
    lcr_uncaught_handler on_uncaught;
    void *uncaught_context;
} registry = {.mutex = PTHREAD_MUTEX_INITIALIZER};

static _Thread_local lcr_thread *current;
/* Stands for a thread that the library did not start. Having it never allocates or fails. */
static _Thread_local lcr_thread foreign = {
    .mutex = PTHREAD_MUTEX_INITIALIZER, .unparked = PTHREAD_COND_INITIALIZER, .name = "unnamed"};

lcr_thread *lcr_thread_self(void) { return current != NULL ? current : &foreign; }

const char *lcr_thread_name(const lcr_thread *thread) { return thread->name; }

bool lcr_thread_is_daemon(const lcr_thread *thread) { return thread->daemon; }

int lcr_thread_error(lcr_thread *thread) {
    pthread_mutex_lock(&registry.mutex);
    const int error = thread->error;
    pthread_mutex_unlock(&registry.mutex);
    return error;
}

void lcr_threads_before_fork(void) { pthread_mutex_lock(&registry.mutex); }

void lcr_threads_after_fork(bool is_child) {
    if (is_child) {
        registry.normal_threads = current != NULL && !current->daemon;
        registry.normal_thread_ended = (lcr_cond){0};
    }
    pthread_mutex_unlock(&registry.mutex);
}

/* ---- Handles ---- */

static void free_thread(lcr_thread *thread) {
    pthread_cond_destroy(&thread->unparked);
    pthread_mutex_destroy(&thread->mutex);
    free(thread);
}

lcr_thread *lcr_thread_retain(lcr_thread *thread) {
    if (thread->started_here) {
        pthread_mutex_lock(&registry.mutex);
        thread->references++;
        pthread_mutex_unlock(&registry.mutex);
    }
    return thread;
}

void lcr_thread_release(lcr_thread *thread) {
    if (thread == NULL || !thread->started_here) {
        return;
    }
    pthread_mutex_lock(&registry.mutex);
    const bool last = --thread->references == 0;
    pthread_mutex_unlock(&registry.mutex);
    if (last) {
        if (thread->stage == LCR_ENDED) {
            pthread_detach(thread->id);
        }
        free_thread(thread);
    }
}

/* ---- Uncaught errors ---- */

typedef struct uncaught {
    lcr_uncaught_handler handler;
    void *context;
    lcr_thread *thread;
    int error;
} uncaught;

static int call_handler(void *argument) {
    const uncaught *const report = argument;
    return report->handler(report->context, report->thread, report->error);
}

static void after_handler(void *thread, int error) {
    if (error == LCR_EXITED) {
        ((lcr_thread *)thread)->exit_handled = true;
    }
}

static int print_uncaught(void *context, lcr_thread *thread, int error) {
    (void)context;
    if (error == LCR_EXITED) {
        fprintf(stderr, "lcr: thread \"%s\" was ended before its work was done\n", thread->name);
    } else {
        fprintf(stderr, "lcr: uncaught error %d in thread \"%s\"\n", error, thread->name);
    }
    return 0;
}

void lcr_set_default_uncaught_handler(lcr_uncaught_handler handler, void *context) {
    pthread_mutex_lock(&registry.mutex);
    registry.on_uncaught = handler;
    registry.uncaught_context = context;
    pthread_mutex_unlock(&registry.mutex);
}

void lcr_report_uncaught(int error) {
    lcr_thread *const self = lcr_thread_self();
    if (error == LCR_EXITED) {
        if (self->exit_handled) {
            return;
        }
        self->exit_handled = true;
    }
    uncaught report = {self->on_uncaught, self->uncaught_context, self, error};
    if (report.handler == NULL) {
        pthread_mutex_lock(&registry.mutex);
        report.handler = registry.on_uncaught;
        report.context = registry.uncaught_context;
        pthread_mutex_unlock(&registry.mutex);
    }
    if (report.handler == NULL) {
        print_uncaught(NULL, self, error);
    } else if (error == LCR_EXITED) {
        lcr_guest_contain(call_handler, &report);
    } else {
        lcr_guest_run(call_handler, &report, after_handler, self);
    }
}

void lcr_thread_exit_handled(void) { lcr_thread_self()->exit_handled = true; }

/* ---- Start and end ---- */

/* The caller holds the registry's mutex. */
static void uncount(const lcr_thread *thread) {
    if (!thread->daemon) {
        registry.normal_threads--;
        lcr_cond_broadcast(&registry.normal_thread_ended);
    }
}

static void after_body(void *thrown, int error) {
    *(int *)thrown = error;
    if (error != 0) {
        lcr_report_uncaught(error);
    }
}

static int run_body(void *thrown) {
    return lcr_guest_run(current->body, current->argument, after_body, thrown);
}

static void end_thread(void *thrown, int error) {
    (void)error; /* it may be the handler's, and the body's is the one to keep */
    lcr_thread *const self = current;
    pthread_mutex_lock(&registry.mutex);
    self->error = *(const int *)thrown;
    self->id = pthread_self();
    self->stage = LCR_ENDED;
    lcr_cond_broadcast(&self->advanced);
    uncount(self);
    pthread_mutex_unlock(&registry.mutex);
    current = NULL;
    lcr_thread_release(self);
}

static void *thread_main(void *thread) {
    current = thread;
    char system_name[16];
    snprintf(system_name, sizeof system_name, "%.15s", current->name);
    pthread_setname_np(pthread_self(), system_name);
    int thrown = 0;
    lcr_guest_run(run_body, &thrown, end_thread, &thrown);
    return NULL;
}

static lcr_status spawn(lcr_thread *thread, size_t stack_size) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return LCR_NO_MEMORY;
    }
    int error = stack_size != 0 ? pthread_attr_setstacksize(&attributes, stack_size) : 0;
    if (error == 0) {
        pthread_t id;
        error = pthread_create(&id, &attributes, thread_main, thread);
    }
    pthread_attr_destroy(&attributes);
    if (error == 0) {
        return LCR_OK;
    }
    return error == EINVAL ? LCR_INVALID : LCR_NO_THREAD;
}

static lcr_thread *new_thread(const lcr_thread_options *options, lcr_guest body, void *argument) {
    lcr_thread *const thread = malloc(sizeof *thread);
    if (thread == NULL) {
        return NULL;
    }
    *thread = (lcr_thread){
        .started_here = true,
        .daemon = options->daemon == LCR_INHERIT_DAEMON ? lcr_thread_self()->daemon
                                                        : options->daemon == LCR_DAEMON,
        .body = body,
        .argument = argument,
        .on_uncaught = options->on_uncaught,
        .uncaught_context = options->uncaught_context,
    };
    snprintf(thread->name, sizeof thread->name, "%s",
             options->name != NULL ? options->name : "unnamed");
    pthread_mutex_init(&thread->mutex, NULL);
    pthread_cond_init(&thread->unparked, NULL);
    return thread;
}

lcr_status lcr_thread_start(lcr_thread **thread, const lcr_thread_options *options, lcr_guest body,
                            void *argument) {
    static const lcr_thread_options defaults = {0};
    options = options != NULL ? options : &defaults;
    lcr_thread *const started = body != NULL ? new_thread(options, body, argument) : NULL;
    if (thread != NULL) {
        *thread = started;
    }
    if (started == NULL) {
        return body != NULL ? LCR_NO_MEMORY : LCR_INVALID;
    }

    pthread_mutex_lock(&registry.mutex);
    started->references = thread != NULL ? 2 : 1;
    registry.normal_threads += !started->daemon;
    pthread_mutex_unlock(&registry.mutex);

    const lcr_status status = spawn(started, options->stack_size);
    if (status != LCR_OK) {
        pthread_mutex_lock(&registry.mutex);
        uncount(started);
        pthread_mutex_unlock(&registry.mutex);
        free_thread(started);
        if (thread != NULL) {
            *thread = NULL;
        }
    }
    return status;
}

/* ---- Waiting for the end ---- */

/* The caller holds the registry's mutex, which the ending thread may still need. */
static void reap(lcr_thread *thread) {
    thread->stage = LCR_BEING_JOINED;
    const pthread_t id = thread->id;
    pthread_mutex_unlock(&registry.mutex);
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    pthread_join(id, NULL);
    pthread_setcancelstate(cancel_state, &cancel_state);
    pthread_mutex_lock(&registry.mutex);
    thread->stage = LCR_JOINED;
    lcr_cond_broadcast(&thread->advanced);
}

lcr_status lcr_thread_join(lcr_thread *thread, lcr_deadline deadline) {
    if (!thread->started_here || thread == current) {
        return LCR_INVALID;
    }
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&registry.mutex);
    while (status == LCR_OK && thread->stage != LCR_JOINED) {
        if (thread->stage == LCR_ENDED) {
            reap(thread);
        } else {
            status = lcr_cond_wait(&thread->advanced, &registry.mutex, deadline);
        }
    }
    pthread_mutex_unlock(&registry.mutex);
    return status;
}

lcr_status lcr_thread_join_uninterruptibly(lcr_thread *thread, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_thread_join(thread, deadline);
    lcr_shield_end();
    return status;
}

lcr_status lcr_await_normal_threads(lcr_deadline deadline) {
    const size_t own = current != NULL && !current->daemon;
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&registry.mutex);
    while (status == LCR_OK && registry.normal_threads > own) {
        status = lcr_cond_wait(&registry.normal_thread_ended, &registry.mutex, deadline);
    }
    pthread_mutex_unlock(&registry.mutex);
    return status;
}
