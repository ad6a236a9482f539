#include "harness/sched/model/io/poll.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/model/signals/delivery.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { SELECT_SETS = 3 };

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
    bool is_select;

    bool ready;
    uint64_t seen;
} watch;

static const struct timespec *as_timeout(int64_t timeout_ns, struct timespec *room) {
    *room = timespec_of(timeout_ns);
    return timeout_ns == FOREVER ? NULL : room;
}

static int look(const watch *request) {
    STAY_INSIDE(controlled_thread());
    WITH_ALL_SIGNALS_IN_KERNEL(this_thread);
    return request->call(request, 0, NULL);
}

/* select counts a hang-up only as input, and an error as input or as room. */
static bool is_reported(const watch *request, const struct pollfd *found) {
    const int unasked = !request->is_select              ? POLLHUP | POLLERR
                        : (found->events & POLLIN) != 0  ? POLLHUP | POLLERR
                        : (found->events & POLLOUT) != 0 ? POLLERR
                                                         : 0;
    return (found->revents & (found->events | unasked)) != 0;
}

/* Closing a descriptor does not wake a thread that polls it. */
static bool any_is_ready(blocker *wait) {
    watch *const request = wait->state;
    if (request->count > 0 && kernel_changed_since(&request->seen)) {
        KERNEL(ppoll, request->descriptors, request->count, &(struct timespec){0});
        request->ready = false;
        for (nfds_t i = 0; i < request->count; i++) {
            request->ready |= is_reported(request, &request->descriptors[i]);
        }
    }
    return request->ready;
}

static int wait_in_turns(thread *self, watch *request) {
    blocker wait = {.is_ready = any_is_ready,
                    .state = request,
                    .until = deadline_after(request->timeout_ns),
                    .on_signal = SIGNAL_INTERRUPTS,
                    .cancel = CANCEL_ACTS,
                    .on_kernel = true};
    for (nfds_t i = 0; i < request->count; i++) {
        wait.on_outside |= leads_outside(request->descriptors[i].fd);
        wait.sees_blocked_signals |= has_trait(request->descriptors[i].fd, GIVES_SIGNALS);
    }
    for (;; wait.woken = false) {
        const wait_end end = block_on(self, &wait);
        if (end == WAIT_INTERRUPTED) {
            return fail_with(EINTR);
        }
        const int count = look(request);
        kernel_changed();
        if (count != 0 || end == WAIT_TIMED_OUT) {
            return count;
        }
    }
}

static int wait_under_mask(thread *self, watch *request) {
    const int count = swap_mask(self, signals_in(request->mask)) ? fail_with(EINTR)
                      : request->timeout_ns > 0                  ? wait_in_turns(self, request)
                                                                 : 0;
    swap_mask_back(self);
    return count;
}

static int await_events(thread *self, watch *request) {
    take_step(self, request->count > 0 ? STEP_POLL : STEP_SLEEP, NULL, request->site);
    cancellation_point(self);
    for (nfds_t i = 0; i < request->count; i++) {
        check_descriptor_is_open(request->name, request->descriptors[i].fd, request->site);
        note_readiness(request->descriptors[i].fd, request->descriptors[i].events);
    }
    const int count = look(request);
    if (count != 0 || (request->timeout_ns == 0 && request->mask == NULL)) {
        kernel_changed();
        return count;
    }
    if (request->timeout_ns > 0 && offer_interruption(CALL_POLL, request->name, request->site)) {
        return fail_with(EINTR);
    }
    if (!sched.options.controlled) {
        WATCHDOG_AWAITS(request->timeout_ns);
        return request->call(request, request->timeout_ns, request->mask);
    }
    return request->mask != NULL ? wait_under_mask(self, request) : wait_in_turns(self, request);
}

static int perform(watch *request, wait_terms terms) {
    if (terms.timeout != NULL && !is_valid_duration(terms.timeout)) {
        return fail_with(EINVAL);
    }
    request->timeout_ns = terms.timeout != NULL ? nanoseconds_of(terms.timeout) : FOREVER;
    request->mask = terms.mask;
    thread *const self = managed_thread();
    const bool is_timed = terms.timeout != NULL && request->timeout_ns > 0;
    const int64_t began = is_timed ? sched_now() : 0;
    const int count = self != NULL ? await_events(self, request)
                                   : request->call(request, request->timeout_ns, request->mask);
    if (count > 0 && self != NULL) {
        order_after_input(request->site);
    }
    if (is_timed) {
        const int64_t left = request->timeout_ns - (sched_now() - began);
        *terms.timeout = timespec_of(left > 0 && count != 0 ? left : 0);
    }
    return count;
}

static int call_poll(const watch *request, int64_t timeout_ns, const sigset_t *mask) {
    struct timespec room;
    return RAW(ppoll)(request->descriptors, request->count, as_timeout(timeout_ns, &room), mask);
}

int watch_poll(struct pollfd *descriptors, nfds_t count, wait_terms terms, const void *site) {
    if (descriptors == NULL && count > 0) {
        return fail_with(EFAULT);
    }
    return perform(&(watch){.name = "poll",
                            .site = site,
                            .descriptors = descriptors,
                            .count = count,
                            .call = call_poll},
                   terms);
}

typedef struct epoll_arguments {
    struct epoll_event *events;
    int most;
} epoll_arguments;

static int call_epoll(const watch *request, int64_t timeout_ns, const sigset_t *mask) {
    const epoll_arguments *const arguments = request->arguments;
    const int timeout = timeout_ns / MILLISECOND >= INT_MAX
                            ? -1
                            : (int)((timeout_ns + MILLISECOND - 1) / MILLISECOND);
    return REAL(epoll_pwait)(request->descriptors->fd, arguments->events, arguments->most, timeout,
                             mask);
}

int watch_epoll(int epoll, struct epoll_event *events, int most, wait_terms terms,
                const void *site) {
    /* Unlike poll, it does not look for signals when it is not to wait. */
    terms.mask = terms.timeout != NULL && nanoseconds_of(terms.timeout) == 0 ? NULL : terms.mask;
    return perform(&(watch){.name = "epoll_wait",
                            .site = site,
                            .descriptors = &(struct pollfd){.fd = epoll, .events = POLLIN},
                            .count = 1,
                            .call = call_epoll,
                            .arguments = &(epoll_arguments){events, most}},
                   terms);
}

int change_epoll(int epoll, int operation, int descriptor, struct epoll_event *event,
                 const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, site);
        check_descriptor_is_open("epoll_ctl", descriptor, site);
        add_trait(descriptor, IS_UNDER_EPOLL);
    }
    const bool gives_signals =
        has_trait(epoll, GIVES_SIGNALS) || has_trait(descriptor, GIVES_SIGNALS);
    if (operation == EPOLL_CTL_ADD && leads_outside(descriptor)) {
        note_leads_outside(epoll);
    }
    add_trait(epoll, gives_signals ? GIVES_SIGNALS : 0);
    kernel_changed();
    return OWN_CALL(REAL(epoll_ctl)(epoll, operation, descriptor, event));
}

/* A set is only as long as its limit needs, which may be more or less than an fd_set. */
typedef struct select_arguments {
    int limit;
    size_t words;
    fd_set *const *sets;
    fd_mask *asked;
} select_arguments;

static int call_select(const watch *request, int64_t timeout_ns, const sigset_t *mask) {
    const select_arguments *const arguments = request->arguments;
    for (size_t set = 0; set < SELECT_SETS; set++) {
        if (arguments->sets[set] != NULL) {
            memcpy(arguments->sets[set], arguments->asked + set * arguments->words,
                   arguments->words * sizeof(fd_mask));
        }
    }
    struct timespec room;
    return RAW(pselect)(arguments->limit, arguments->sets[0], arguments->sets[1],
                        arguments->sets[2], as_timeout(timeout_ns, &room), mask);
}

static short events_asked(const select_arguments *arguments, int number) {
    static const short events[SELECT_SETS] = {POLLIN, POLLOUT, POLLPRI};
    int asked = 0;
    for (size_t set = 0; set < SELECT_SETS; set++) {
        const fd_mask word = arguments->asked[set * arguments->words + (size_t)number / NFDBITS];
        asked |= (word >> number % NFDBITS & 1) != 0 ? events[set] : 0;
    }
    return (short)asked;
}

/* Programs pass the limit on open files, and the kernel reads no further than its own table. */
static int highest_useful(int limit) {
    char status[1024];
    if (limit <= FD_SETSIZE) {
        return limit;
    }
    read_proc(status, sizeof status, "/proc/self/status");
    const char *const line = strstr(status, "FDSize:");
    const long size = line != NULL ? strtol(line + strlen("FDSize:"), NULL, 10) : FD_SETSIZE;
    return size < limit ? (int)size : limit;
}

int watch_select(int limit, fd_set *const sets[SELECT_SETS], wait_terms terms, const void *site) {
    if (limit < 0) {
        return fail_with(EINVAL);
    }
    limit = highest_useful(limit);
    const size_t words = ((size_t)limit + NFDBITS - 1) / NFDBITS;
    fd_mask asked[SELECT_SETS * words + 1];
    select_arguments arguments = {limit, words, sets, asked};
    memset(asked, 0, sizeof asked);
    for (size_t set = 0; set < SELECT_SETS; set++) {
        if (sets[set] != NULL) {
            memcpy(asked + set * words, sets[set], words * sizeof(fd_mask));
        }
    }
    nfds_t count = 0;
    for (int number = 0; number < limit; number++) {
        count += events_asked(&arguments, number) != 0;
    }
    struct pollfd descriptors[count + 1];
    count = 0;
    for (int number = 0; number < limit; number++) {
        descriptors[count] = (struct pollfd){number, events_asked(&arguments, number), 0};
        count += descriptors[count].events != 0;
    }
    return perform(&(watch){.name = "select",
                            .site = site,
                            .descriptors = descriptors,
                            .count = count,
                            .call = call_select,
                            .is_select = true,
                            .arguments = &arguments},
                   terms);
}

int watch_select_for(int limit, fd_set *const sets[SELECT_SETS], struct timeval *timeout,
                     const void *site) {
    if (timeout == NULL) {
        return watch_select(limit, sets, (wait_terms){0}, site);
    }
    if (timeout->tv_sec < 0 || timeout->tv_usec < 0) {
        return fail_with(EINVAL);
    }
    const long per_second = SECOND / MICROSECOND;
    const time_t carried = timeout->tv_sec < INT_MAX ? timeout->tv_usec / per_second : 0;
    struct timespec left = {timeout->tv_sec + carried, timeout->tv_usec % per_second * MICROSECOND};
    const int count = watch_select(limit, sets, (wait_terms){.timeout = &left}, site);
    *timeout = (struct timeval){left.tv_sec, left.tv_nsec / MICROSECOND};
    return count;
}
