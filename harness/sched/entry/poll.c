/* poll, select and epoll. Each asks the kernel without waiting, and waits in the scheduler. */
#include "harness/sched/entry/descriptors.h"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

typedef struct watch {
    const char *name;
    const void *site;
    struct pollfd *descriptors;
    nfds_t count;
    int64_t timeout_ns;
    const sigset_t *mask;
    /* Makes the caller's own call, with this timeout. */
    int (*call)(const struct watch *request, int64_t timeout_ns, const sigset_t *mask);
    void *arguments;

    bool ready;
    uint64_t seen;
} watch;

static int64_t from_milliseconds(int timeout) {
    return timeout < 0 ? FOREVER : timeout * MILLISECOND;
}

static int64_t from_timespec(const struct timespec *timeout) {
    return timeout == NULL ? FOREVER : nanoseconds_of(timeout);
}

static const struct timespec *as_timeout(int64_t timeout_ns, struct timespec *room) {
    *room = timespec_of(timeout_ns);
    return timeout_ns == FOREVER ? NULL : room;
}

/* Closing a descriptor does not wake a thread that polls it. */
static bool any_is_ready(blocker *wait) {
    watch *const request = wait->state;
    if (descriptors_changed_since(&request->seen)) {
        RAW(poll)(request->descriptors, request->count, 0);
        request->ready = false;
        for (nfds_t i = 0; i < request->count; i++) {
            request->ready |= (request->descriptors[i].revents & ~POLLNVAL) != 0;
        }
    }
    return request->ready;
}

static int wait_in_turns(thread *self, watch *request) {
    blocker wait = {.is_ready = any_is_ready,
                    .state = request,
                    .until = deadline_after(request->timeout_ns),
                    .on_signal = SIGNAL_INTERRUPTS,
                    .cancellable = true};
    for (nfds_t i = 0; i < request->count; i++) {
        wait.on_kernel = true;
        wait.on_outside |= leads_outside(request->descriptors[i].fd);
    }
    for (;;) {
        const wait_end end = block_on(self, &wait);
        if (end == WAIT_INTERRUPTED || end == WAIT_CANCELLED) {
            cancellation_point(self);
            return fail_with(EINTR);
        }
        const int count = request->call(request, 0, NULL);
        descriptors_changed();
        if (count != 0 || end == WAIT_TIMED_OUT) {
            return count;
        }
    }
}

static int await_events(watch *request) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return request->call(request, request->timeout_ns, request->mask);
    }
    take_step(self, request->count > 0 ? STEP_POLL : STEP_SLEEP, NULL, request->site);
    cancellation_point(self);
    for (nfds_t i = 0; i < request->count; i++) {
        check_descriptor_is_open(request->name, request->descriptors[i].fd, request->site);
        note_readiness(request->descriptors[i].fd, request->descriptors[i].events);
    }
    int count = request->call(request, 0, NULL);
    if (count != 0 || request->timeout_ns == 0) {
        descriptors_changed();
        return count;
    }
    if (offer_interruption(CALL_POLL, request->name, request->site)) {
        return fail_with(EINTR);
    }
    if (!sched.options.controlled) {
        WATCHDOG_AWAITS(request->timeout_ns);
        return request->call(request, request->timeout_ns, request->mask);
    }
    if (request->mask == NULL) {
        return wait_in_turns(self, request);
    }
    sigset_t usual;
    count = signal_mask_swap(self, request->mask, &usual) ? fail_with(EINTR)
                                                          : wait_in_turns(self, request);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    return count;
}

static int perform(watch *request) {
    const int count = await_events(request);
    if (count > 0 && managed_thread() != NULL) {
        order_after_input(request->site);
    }
    return count;
}

static int call_poll(const watch *request, int64_t timeout_ns, const sigset_t *mask) {
    struct timespec room;
    return RAW(ppoll)(request->descriptors, request->count, as_timeout(timeout_ns, &room), mask);
}

static int watch_poll(struct pollfd *descriptors, nfds_t count, int64_t timeout_ns,
                      const sigset_t *mask, const void *site) {
    return perform(&(watch){.name = "poll",
                            .site = site,
                            .descriptors = descriptors,
                            .count = count,
                            .timeout_ns = timeout_ns,
                            .mask = mask,
                            .call = call_poll});
}

INTERPOSE int poll(struct pollfd *descriptors, nfds_t count, int timeout) {
    return watch_poll(descriptors, count, from_milliseconds(timeout), NULL, CALLER);
}

INTERPOSE int ppoll(struct pollfd *descriptors, nfds_t count, const struct timespec *timeout,
                    const sigset_t *mask) {
    return watch_poll(descriptors, count, from_timespec(timeout), mask, CALLER);
}

/* What _FORTIFY_SOURCE makes of poll. */
int __poll_chk(struct pollfd *descriptors, nfds_t count, int timeout, size_t room);
INTERPOSE int __poll_chk(struct pollfd *descriptors, nfds_t count, int timeout, size_t room) {
    return count > room / sizeof *descriptors
               ? fail_with(EINVAL)
               : watch_poll(descriptors, count, from_milliseconds(timeout), NULL, CALLER);
}

typedef struct epoll_arguments {
    struct epoll_event *events;
    int most;
} epoll_arguments;

static int call_epoll(const watch *request, int64_t timeout_ns, const sigset_t *mask) {
    const epoll_arguments *const arguments = request->arguments;
    const int timeout =
        timeout_ns == FOREVER ? -1 : (int)((timeout_ns + MILLISECOND - 1) / MILLISECOND);
    return REAL(epoll_pwait)(request->descriptors->fd, arguments->events, arguments->most, timeout,
                             mask);
}

static int watch_epoll(int epoll, epoll_arguments arguments, int64_t timeout_ns,
                       const sigset_t *mask, const void *site) {
    struct pollfd descriptor = {.fd = epoll, .events = POLLIN};
    return perform(&(watch){.name = "epoll_wait",
                            .site = site,
                            .descriptors = &descriptor,
                            .count = 1,
                            .timeout_ns = timeout_ns,
                            .mask = mask,
                            .call = call_epoll,
                            .arguments = &arguments});
}

INTERPOSE int epoll_wait(int epoll, struct epoll_event *events, int most, int timeout) {
    return watch_epoll(epoll, (epoll_arguments){events, most}, from_milliseconds(timeout), NULL,
                       CALLER);
}

INTERPOSE int epoll_pwait(int epoll, struct epoll_event *events, int most, int timeout,
                          const sigset_t *mask) {
    return watch_epoll(epoll, (epoll_arguments){events, most}, from_milliseconds(timeout), mask,
                       CALLER);
}

INTERPOSE int epoll_ctl(int epoll, int operation, int descriptor, struct epoll_event *event) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, CALLER);
        check_descriptor_is_open("epoll_ctl", descriptor, CALLER);
        note_under_epoll(descriptor);
    }
    if (operation == EPOLL_CTL_ADD && leads_outside(descriptor)) {
        note_leads_outside(epoll);
    }
    descriptors_changed();
    return REAL(epoll_ctl)(epoll, operation, descriptor, event);
}

enum { SELECT_SETS = 3 };

typedef struct select_arguments {
    int limit;
    fd_set *sets[SELECT_SETS];
    fd_set asked[SELECT_SETS];
} select_arguments;

static int call_select(const watch *request, int64_t timeout_ns, const sigset_t *mask) {
    const select_arguments *const arguments = request->arguments;
    for (size_t set = 0; set < SELECT_SETS; set++) {
        if (arguments->sets[set] != NULL) {
            *arguments->sets[set] = arguments->asked[set];
        }
    }
    struct timespec room;
    return RAW(pselect)(arguments->limit, arguments->sets[0], arguments->sets[1],
                        arguments->sets[2], as_timeout(timeout_ns, &room), mask);
}

static int watch_select(select_arguments *arguments, int64_t timeout_ns, const sigset_t *mask,
                        const void *site) {
    static const short events[SELECT_SETS] = {POLLIN, POLLOUT, POLLPRI};
    struct pollfd descriptors[FD_SETSIZE];
    nfds_t count = 0;
    for (int number = 0; number < arguments->limit && number < FD_SETSIZE; number++) {
        descriptors[count] = (struct pollfd){.fd = number};
        for (size_t set = 0; set < SELECT_SETS; set++) {
            if (arguments->sets[set] != NULL && FD_ISSET(number, arguments->sets[set])) {
                FD_SET(number, &arguments->asked[set]);
                descriptors[count].events = (short)(descriptors[count].events | events[set]);
            }
        }
        count += descriptors[count].events != 0;
    }
    return perform(&(watch){.name = "select",
                            .site = site,
                            .descriptors = descriptors,
                            .count = count,
                            .timeout_ns = timeout_ns,
                            .mask = mask,
                            .call = call_select,
                            .arguments = arguments});
}

INTERPOSE int select(int limit, fd_set *readable, fd_set *writable, fd_set *urgent,
                     struct timeval *timeout) {
    select_arguments arguments = {.limit = limit, .sets = {readable, writable, urgent}};
    if (timeout == NULL) {
        return watch_select(&arguments, FOREVER, NULL, CALLER);
    }
    const int64_t duration =
        nanoseconds_of(&(struct timespec){timeout->tv_sec, timeout->tv_usec * 1000});
    const int64_t began = sched_now();
    const int count = watch_select(&arguments, duration, NULL, CALLER);
    /* Linux leaves the time that remains. */
    const int64_t passed = sched_now() - began;
    const struct timespec left = timespec_of(passed < duration ? duration - passed : 0);
    *timeout = (struct timeval){left.tv_sec, left.tv_nsec / 1000};
    return count;
}

INTERPOSE int pselect(int limit, fd_set *readable, fd_set *writable, fd_set *urgent,
                      const struct timespec *timeout, const sigset_t *mask) {
    select_arguments arguments = {.limit = limit, .sets = {readable, writable, urgent}};
    return watch_select(&arguments, from_timespec(timeout), mask, CALLER);
}
