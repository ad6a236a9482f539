#include "harness/sched/model/cancel.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/watch/misuse.h"

#include <gnu/libc-version.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/utsname.h>

typedef struct cancel_state {
    bool disabled;
    bool anywhere;
    uint32_t arrived_in_step; /* of its own */
} cancel_state;

static cancel_state states[MAX_THREADS];
/* Such a libc makes cancellation asynchronous for the length of each call that is a point. */
static bool libc_cancels_late;
/* A newer one makes all those calls from one instruction. */
static const void *cancellable_site;
static _Thread_local bool is_studying;
static bool getrandom_cancels;

void cancel_prepare(void) {
    struct utsname system = {0};
    libc_cancels_late = strverscmp(gnu_get_libc_version(), "2.41") < 0;
    getrandom_cancels =
        libc_cancels_late || KERNEL(uname, &system) < 0 || strverscmp(system.release, "6.11") < 0;
}

bool getrandom_is_cancellation_point(void) { return getrandom_cancels; }

void cancel_add_thread(const thread *added) { states[added->slot] = (cancel_state){0}; }

void cancel_disable(const thread *self) { states[self->slot].disabled = true; }

static bool is_requested(const thread *subject) {
    return has_interruption(subject, BY_CANCEL) && !states[subject->slot].disabled;
}

static bool is_due_at_point(const thread *subject) {
    return is_requested(subject) && !subject->route.ignores_cancel;
}

/* With asynchronous cancellation enabled this does not return. */
static void tell_libc(thread *self) {
    if (!self->has_real_cancel) {
        states[self->slot].arrived_in_step = self->decisions;
        {
            STAY_INSIDE(self);
            RAW(pthread_cancel)(pthread_self());
        }
        self->has_real_cancel = true;
    }
}

/* Returns only if the thread is on its way out already, which libc knows and the model may not. */
static void leave_thread(thread *self) {
    cancel_disable(self);
    self->route = (call_route){0};
    sched_trace(EVENT_STEP, "is cancelled");
    tell_libc(self);
    RAW(pthread_testcancel)();
}

void cancellation_point(thread *self) {
    if (is_due_at_point(self)) {
        leave_thread(self);
    }
}

void cancel_before_call(thread *self) {
    const bool may_be_late = libc_cancels_late && is_due_at_point(self) &&
                             states[self->slot].arrived_in_step == self->decisions;
    if (!may_be_late || decide_value(self, 2) == 0) {
        cancellation_point(self);
    }
}

void cancel_after_call(thread *self) {
    if (libc_cancels_late && is_due_at_point(self)) {
        sched_trace(EVENT_NOTE, "the call takes effect, but a cancel acts before it returns");
        leave_thread(self);
    }
}

static bool wakes(const thread *waiter, const blocker *wait) {
    return states[waiter->slot].anywhere ? is_requested(waiter)
                                         : wait->cancel != CANCEL_WAITS && is_due_at_point(waiter);
}

static wait_end act_in_wait(thread *self, blocker *wait, bool is_over) {
    (void)is_over;
    if (wait->cancel == CANCEL_ENDS_WAIT) {
        return WAIT_CANCELLED;
    }
    leave_thread(self);
    return WAIT_READY;
}

static void act_at_step(thread *self) {
    if (states[self->slot].anywhere && is_requested(self)) {
        leave_thread(self);
    } else {
        tell_libc(self);
    }
}

const interrupter cancel_interrupter = {wakes, act_in_wait, act_at_step};

int thread_cancel(pthread_t handle, const void *site) {
    thread *const self = controlled_thread();
    thread *const subject = self != NULL ? thread_with_handle(handle) : NULL;
    if (subject == NULL) {
        return REAL(pthread_cancel)(handle);
    }
    take_step(self, STEP_CANCEL, subject, site);
    if (subject->joined) {
        report_misuse(self, "cancels thread %u, which is gone", subject->id);
        return 0;
    }
    set_interruption(subject, BY_CANCEL, true);
    if (subject == self) {
        act_at_step(self);
    }
    return 0;
}

/* Either may act on a request at once, so the model is told first. */
int cancel_set_state(int state, int *before) {
    thread *const self = controlled_thread();
    if (self != NULL && (state == PTHREAD_CANCEL_DISABLE || state == PTHREAD_CANCEL_ENABLE)) {
        states[self->slot].disabled = state == PTHREAD_CANCEL_DISABLE;
    }
    return RAW(pthread_setcancelstate)(state, before);
}

int cancel_set_type(int type, int *before) {
    thread *const self = controlled_thread();
    if (self != NULL && (type == PTHREAD_CANCEL_ASYNCHRONOUS || type == PTHREAD_CANCEL_DEFERRED)) {
        states[self->slot].anywhere = type == PTHREAD_CANCEL_ASYNCHRONOUS;
    }
    return RAW(pthread_setcanceltype)(type, before);
}

bool libc_would_cancel(const thread *self, const void *site) {
    if (is_studying) {
        cancellable_site = site;
    }
    int type = 0;
    int state = 0;
    RAW(pthread_setcancelstate)(PTHREAD_CANCEL_DISABLE, &state);
    RAW(pthread_setcanceltype)(PTHREAD_CANCEL_DEFERRED, &type);
    RAW(pthread_setcanceltype)(type, NULL);
    RAW(pthread_setcancelstate)(state, NULL);
    return state == PTHREAD_CANCEL_ENABLE && !states[self->slot].anywhere &&
           (type == PTHREAD_CANCEL_ASYNCHRONOUS || site == cancellable_site);
}

void cancel_study_libc(void) {
    if (!libc_cancels_late && cancellable_site == NULL) {
        const int saved = errno;
        is_studying = true;
        RAW(msync)(NULL, 0, -1);
        is_studying = false;
        errno = saved;
    }
}
