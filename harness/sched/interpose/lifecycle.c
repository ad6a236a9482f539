/* Starting, joining and detaching threads. */
#include "harness/sched/interpose/interpose.h"

#include <sched.h>
#include <unistd.h>

/* Each keeps a stack. Reaping them later makes a use of a stale handle easier to recognise. */
enum { DETACHED_KEPT = 16 };

static atomic_uint threads_started;

unsigned sched_threads_started(void) { return threads_started; }

static void *start_thread(void *record) {
    thread *const self = record;
    self->inside = true;
    thread_enter(self);
    if (sched.options.controlled) {
        await_turn(self);
    } else {
        thread_set_handle(self, pthread_self());
    }
    self->inside = false;
    if (sched.tracing) {
        trace_step(self, true);
    }
    if (self->pending_signals != 0) {
        deliver_signals(self, SIGNAL_IS_HANDLED);
    }
    return self->body(self->argument);
}

static int start_controlled(thread *child, pthread_t *handle, const pthread_attr_t *attributes) {
    threads_reap_detached(DETACHED_KEPT);
    pthread_attr_t lent;
    int error = 0;
    if (thread_lend_stack(child, attributes, &lent)) {
        error = REAL(pthread_create)(handle, &lent, start_thread, child);
    } else if (attributes != NULL && child->detached) {
        pthread_attr_t joinable = *attributes;
        pthread_attr_setdetachstate(&joinable, PTHREAD_CREATE_JOINABLE);
        error = REAL(pthread_create)(handle, &joinable, start_thread, child);
    } else {
        error = REAL(pthread_create)(handle, attributes, start_thread, child);
    }
    if (error == 0) {
        thread_set_handle(child, *handle);
        sched.record->figures.effort += 1000;
    }
    return error;
}

static int start(thread *self, thread *child, pthread_t *handle, const pthread_attr_t *attributes) {
    int detach_state = PTHREAD_CREATE_JOINABLE;
    if (attributes != NULL) {
        pthread_attr_getdetachstate(attributes, &detach_state);
    }
    child->detached = detach_state == PTHREAD_CREATE_DETACHED;
    child->blocked_signals = self->blocked_signals;
    const unsigned id = child->id;
    self->inside = true;
    const int error = sched.options.controlled
                          ? start_controlled(child, handle, attributes)
                          : REAL(pthread_create)(handle, attributes, start_thread, child);
    self->inside = false;
    if (error != 0) {
        thread_discard(child);
        return error;
    }
    if (sched.options.whole_program) {
        sched_progress();
    }
    sched_trace(EVENT_STEP, "starts thread %u", id);
    return 0;
}

int thread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*body)(void *),
                  void *argument, const void *site) {
    threads_started++;
    if (sched_thread_will_start != NULL) {
        sched_thread_will_start();
    }
    thread *const self = managed_thread();
    if (self == NULL) {
        return REAL(pthread_create)(handle, attributes, body, argument);
    }
    take_step(self, STEP_CREATE, NULL, site);
    heap_check_use(handle, "stores a thread's handle in");
    offered_call call = {.kind = CALL_THREAD_CREATE, .name = "pthread_create", .site = site};
    if (sched_offer(&call)) {
        return call.error;
    }
    thread *const child = thread_add(sched.options.whole_program ? "thread" : "worker", true);
    child->body = body;
    child->argument = argument;
    child->next.site = child->started_at = site;
    const int error = start(self, child, handle, attributes);
    step_after_call(site);
    return error;
}

int sched_spawn(pthread_t *handle, const char *name, void *(*body)(void *), void *argument) {
    thread *const child = thread_add(name, false);
    child->body = body;
    child->argument = argument;
    const int error = start(this_thread, child, handle, NULL);
    take_step(this_thread, STEP_SCENARIO, NULL, CALLER);
    return error;
}

static bool has_ended(blocker *wait) { return ((const thread *)wait->state)->ended; }

static void claim(const thread *self, thread *subject, const char *use) {
    if (subject->detached) {
        MISUSE("thread %u %s thread %u, which is detached", self->id, use, subject->id);
    }
    if (subject->claimed) {
        MISUSE("thread %u %s thread %u, which %s", self->id, use, subject->id,
               subject->joined ? "has been joined already" : "another thread is joining");
    }
}

static int join_really(pthread_t handle, void **result, clockid_t clock,
                       const struct timespec *until) {
    if (until == NULL) {
        return REAL(pthread_join)(handle, result);
    }
    WATCHDOG_AWAITS(real_time_until(clock, until));
    return clock == CLOCK_REALTIME ? REAL(pthread_timedjoin_np)(handle, result, until)
                                   : REAL(pthread_clockjoin_np)(handle, result, clock, until);
}

static void give_up_claim(thread *const *subject) { (*subject)->claimed = (*subject)->joined; }

int thread_join(pthread_t handle, void **result, clockid_t clock, const struct timespec *until,
                const void *site) {
    thread *const self = managed_thread();
    thread *const found = self != NULL ? thread_with_handle(handle) : NULL;
    if (found == NULL || found == self) {
        return join_really(handle, result, clock, until);
    }
    take_step(self, STEP_JOIN, found, site);
    claim(self, found, "joins");
    __attribute__((cleanup(give_up_claim))) thread *const subject = found;
    subject->claimed = true;
    if (sched.options.controlled && !subject->ended) {
        blocker wait = {.is_ready = has_ended,
                        .state = subject,
                        .until = deadline_at(clock, until),
                        .cancellable = true};
        if (block_on(self, &wait) != WAIT_READY) {
            cancellation_point(self);
            return ETIMEDOUT;
        }
    }
    self->inside = sched.options.controlled;
    const int error = join_really(handle, result, clock, sched.options.controlled ? NULL : until);
    self->inside = false;
    if (error == 0) {
        thread_reaped(subject);
    }
    return error;
}

int thread_detach(pthread_t handle, const void *site) {
    thread *const self = managed_thread();
    thread *const subject = self != NULL ? thread_with_handle(handle) : NULL;
    if (subject == NULL) {
        return REAL(pthread_detach)(handle);
    }
    take_step(self, STEP_DETACH, subject, site);
    claim(self, subject, "detaches");
    raw_lock(&sched.table_lock);
    subject->detached = true;
    subject->in_use = sched.options.controlled || !subject->ended;
    raw_unlock(&sched.table_lock);
    return sched.options.controlled ? 0 : REAL(pthread_detach)(handle);
}

void thread_yield(const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_YIELD, NULL, site);
    }
    if (self == NULL || !sched.options.controlled) {
        RAW(sched_yield)();
    }
}

INTERPOSE int pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                             void *(*body)(void *), void *argument) {
    return thread_create(handle, attributes, body, argument, CALLER);
}

INTERPOSE int pthread_join(pthread_t handle, void **result) {
    return thread_join(handle, result, CLOCK_REALTIME, NULL, CALLER);
}

INTERPOSE int pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *until) {
    return thread_join(handle, result, CLOCK_REALTIME, until, CALLER);
}

INTERPOSE int pthread_clockjoin_np(pthread_t handle, void **result, clockid_t clock,
                                   const struct timespec *until) {
    return thread_join(handle, result, clock, until, CALLER);
}

INTERPOSE int pthread_tryjoin_np(pthread_t handle, void **result) {
    const struct timespec long_ago = {0};
    const int error = thread_join(handle, result, CLOCK_REALTIME, &long_ago, CALLER);
    return error == ETIMEDOUT ? EBUSY : error;
}

INTERPOSE int pthread_detach(pthread_t handle) { return thread_detach(handle, CALLER); }

INTERPOSE int sched_yield(void) {
    thread_yield(CALLER);
    return 0;
}
