#include "harness/sched/model/threads/attributes.h"

#include "harness/sched/model/machine.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/threads/life.h"

#include <unistd.h>

static void choose_stack(life *child, const pthread_attr_t *asked, pthread_attr_t *real) {
    void *address = NULL;
    size_t own_size = 0;
    pthread_attr_getstack(asked, &address, &own_size);
    pthread_attr_getstacksize(asked, &child->asked_stack_size);
    pthread_attr_getguardsize(asked, &child->asked_guard_size);
    /* glibc reports an unset stack as the range that ends at address zero. */
    if ((uintptr_t)address + own_size != 0) {
        pthread_attr_setstack(real, address, own_size);
        return;
    }
    if (child->asked_guard_size <= (size_t)getpagesize()) {
        child->stack = stack_lend(child->asked_stack_size);
    }
    if (child->stack.slot != NO_STACK) {
        pthread_attr_setstack(real, child->stack.base, child->stack.size);
    } else {
        pthread_attr_setstacksize(real, child->asked_stack_size);
        pthread_attr_setguardsize(real, child->asked_guard_size);
    }
}

static void copy_scheduling(const pthread_attr_t *asked, pthread_attr_t *real) {
    int inherits = PTHREAD_INHERIT_SCHED;
    pthread_attr_getinheritsched(asked, &inherits);
    if (inherits == PTHREAD_EXPLICIT_SCHED) {
        int policy = SCHED_OTHER;
        struct sched_param priority = {0};
        pthread_attr_getschedpolicy(asked, &policy);
        pthread_attr_getschedparam(asked, &priority);
        pthread_attr_setinheritsched(real, inherits);
        pthread_attr_setschedpolicy(real, policy);
        pthread_attr_setschedparam(real, &priority);
        policy_note_change(policy);
    }
}

static void copy_signal_mask(const thread *child, const pthread_attr_t *asked,
                             pthread_attr_t *real) {
    sigset_t mask;
    if (pthread_attr_getsigmask_np(asked, &mask) == 0) {
        signals_add_thread(child, signals_in(&mask));
        *(signal_set *)&mask = for_the_kernel(signals_in(&mask));
        pthread_attr_setsigmask_np(real, &mask);
    }
}

static int copy_affinity(const thread *child, const pthread_attr_t *asked) {
    cpu_set_t cores;
    /* libc gives every core for attributes that name none. */
    const bool names_cores = pthread_attr_getaffinity_np(asked, sizeof cores, &cores) == 0 &&
                             CPU_COUNT(&cores) < CPU_SETSIZE;
    return names_cores ? thread_affinity_set(child, sizeof cores, &cores) : 0;
}

/* Declares `name` as the attributes that were asked for, or else the defaults. */
#define OR_DEFAULTS(name, asked)                                               \
    __attribute__((cleanup(pthread_attr_destroy))) pthread_attr_t usual = {0}; \
    const pthread_attr_t *const name =                                         \
        (asked) != NULL || pthread_getattr_default_np(&usual) != 0 ? (asked) : &usual

bool attributes_detach(const pthread_attr_t *asked) {
    OR_DEFAULTS(wanted, asked);
    int state = PTHREAD_CREATE_JOINABLE;
    return wanted != NULL && pthread_attr_getdetachstate(wanted, &state) == 0 &&
           state == PTHREAD_CREATE_DETACHED;
}

int attributes_apply(const thread *child, const pthread_attr_t *asked, pthread_attr_t *real) {
    OR_DEFAULTS(wanted, asked);
    pthread_attr_init(real);
    if (wanted == NULL) {
        return EAGAIN;
    }
    choose_stack(life_of(child), wanted, real);
    copy_scheduling(wanted, real);
    copy_signal_mask(child, wanted, real);
    return copy_affinity(child, wanted);
}

int attributes_of(pthread_t handle, pthread_attr_t *shown) {
    const thread *const subject = controlled_thread() != NULL ? thread_with_handle(handle) : NULL;
    const int error = OWN_CALL(RAW(pthread_getattr_np)(handle, shown));
    if (error != 0 || subject == NULL) {
        return error;
    }
    const life *const its = life_of(subject);
    if (its->stack.slot != NO_STACK) {
        const size_t page = (size_t)getpagesize();
        const size_t size = (its->asked_stack_size + page - 1) / page * page;
        pthread_attr_setstack(shown, (char *)its->stack.base + its->stack.size - size, size);
        pthread_attr_setguardsize(shown, its->asked_guard_size > 0 ? page : 0);
    }
    if (its->detached) {
        pthread_attr_setdetachstate(shown, PTHREAD_CREATE_DETACHED);
    }
    cpu_set_t cores;
    thread_affinity_get(subject, sizeof cores, &cores);
    return pthread_attr_setaffinity_np(shown, sizeof cores, &cores);
}
