/* Making and closing descriptors, and waiting on one. The kernel's own objects hold the state. */
#include "harness/sched/entry/descriptors.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MAX_DESCRIPTORS = 4096,
    /* Above the numbers that a target will see, and below the usual limit. */
    PRIVATE_DESCRIPTORS = 768
};

typedef enum origin { FROM_OUTSIDE, FROM_SCENARIO, FROM_TARGET } origin;

/* Beside POLLIN and POLLOUT, which say that a poll has found it ready. */
enum { OWN_PAIR = 0x40, UNDER_EPOLL = 0x80 };

static _Atomic uint8_t origins[MAX_DESCRIPTORS];
static _Atomic uint8_t traits[MAX_DESCRIPTORS];
static atomic_int target_descriptors;

static atomic_int watched_descriptor = -1;
static atomic_bool watched_was_closed;
static void (*_Atomic stale_call_handler)(const char *name);

int64_t descriptors_held(void) { return target_descriptors; }

static void set_origin(int descriptor, origin made_by) {
    if (descriptor >= 0 && descriptor < MAX_DESCRIPTORS) {
        const origin before = atomic_exchange(&origins[descriptor], (uint8_t)made_by);
        target_descriptors += (made_by == FROM_TARGET) - (before == FROM_TARGET);
        atomic_exchange(&traits[descriptor], 0);
    }
}

static void add_traits(int descriptor, unsigned added) {
    if (descriptor >= 0 && descriptor < MAX_DESCRIPTORS) {
        traits[descriptor] |= (uint8_t)added;
    }
}

bool is_own_pair(int descriptor) {
    return descriptor >= 0 && descriptor < MAX_DESCRIPTORS && (traits[descriptor] & OWN_PAIR) != 0;
}

void note_readiness(int descriptor, short events) {
    add_traits(descriptor, (unsigned)events & (POLLIN | POLLOUT));
}

void note_under_epoll(int descriptor) { add_traits(descriptor, UNDER_EPOLL); }

bool take_readiness(int descriptor, short direction) {
    return descriptor < 0 || descriptor >= MAX_DESCRIPTORS ||
           (atomic_fetch_and(&traits[descriptor], (uint8_t)~direction) &
            (direction | UNDER_EPOLL)) != 0;
}

void sched_watch_descriptor(int descriptor, void (*on_stale_call)(const char *name)) {
    atomic_exchange(&stale_call_handler, on_stale_call);
    atomic_exchange(&watched_was_closed, false);
    atomic_exchange(&watched_descriptor, descriptor < MAX_DESCRIPTORS ? descriptor : -1);
}

/* The target may have the number again by right, so it must be free or the scenario's. */
void check_descriptor_is_open(const char *name, int descriptor, const void *site) {
    if (descriptor < 0 || descriptor != watched_descriptor || !is_target_code(site)) {
        return;
    }
    if (RAW(fcntl)(descriptor, F_GETFD) < 0 ||
        (watched_was_closed && origins[descriptor] == FROM_SCENARIO)) {
        stale_call_handler(name);
    }
}

int note_descriptor(int descriptor, const void *site) {
    set_origin(descriptor, is_target_code(site) ? FROM_TARGET : FROM_SCENARIO);
    return descriptor;
}

void note_leads_outside(int descriptor) { set_origin(descriptor, FROM_OUTSIDE); }

bool leads_outside(int descriptor) {
    return descriptor >= 0 &&
           (descriptor >= MAX_DESCRIPTORS || origins[descriptor] == FROM_OUTSIDE);
}

bool may_make_descriptor(const char *name, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, NULL, site);
    }
    offered_call call = {.kind = CALL_NEW_DESCRIPTOR, .name = name, .site = site, .descriptor = -1};
    if (sched_offer(&call) && call.error != 0) {
        errno = call.error;
        return false;
    }
    return true;
}

static int note_pair(int status, const int pair[2], const void *site) {
    if (status == 0) {
        add_traits(note_descriptor(pair[0], site), is_target_code(site) ? OWN_PAIR : 0);
        add_traits(note_descriptor(pair[1], site), is_target_code(site) ? OWN_PAIR : 0);
    }
    return status;
}

INTERPOSE int pipe(int ends[2]) {
    return may_make_descriptor("pipe", CALLER) ? note_pair(REAL(pipe)(ends), ends, CALLER) : -1;
}

INTERPOSE int pipe2(int ends[2], int flags) {
    return may_make_descriptor("pipe2", CALLER) ? note_pair(REAL(pipe2)(ends, flags), ends, CALLER)
                                                : -1;
}

INTERPOSE int socketpair(int domain, int type, int protocol, int ends[2]) {
    return may_make_descriptor("socketpair", CALLER)
               ? note_pair(REAL(socketpair)(domain, type, protocol, ends), ends, CALLER)
               : -1;
}

/* The kernel moves network packets in its own time, so such a socket counts as leading outside. */
INTERPOSE int socket(int domain, int type, int protocol) {
    if (!may_make_descriptor("socket", CALLER)) {
        return -1;
    }
    const int made = REAL(socket)(domain, type, protocol);
    note_leads_outside(made);
    return domain == AF_UNIX ? note_descriptor(made, CALLER) : made;
}

INTERPOSE int eventfd(unsigned count, int flags) {
    return may_make_descriptor("eventfd", CALLER)
               ? note_descriptor(REAL(eventfd)(count, flags), CALLER)
               : -1;
}

INTERPOSE int epoll_create(int size) {
    return may_make_descriptor("epoll_create", CALLER)
               ? note_descriptor(REAL(epoll_create)(size), CALLER)
               : -1;
}

INTERPOSE int epoll_create1(int flags) {
    return may_make_descriptor("epoll_create1", CALLER)
               ? note_descriptor(REAL(epoll_create1)(flags), CALLER)
               : -1;
}

INTERPOSE int signalfd(int descriptor, const sigset_t *set, int flags) {
    return descriptor >= 0 || may_make_descriptor("signalfd", CALLER)
               ? note_descriptor(REAL(signalfd)(descriptor, set, flags), CALLER)
               : -1;
}

INTERPOSE int dup(int descriptor) {
    if (!may_make_descriptor("dup", CALLER)) {
        return -1;
    }
    const int copy = REAL(dup)(descriptor);
    if (!leads_outside(descriptor)) {
        add_traits(note_descriptor(copy, CALLER), is_own_pair(descriptor) ? OWN_PAIR : 0);
    }
    return copy;
}

static const char kernel_order;

void order_before_output(int descriptor, const void *site) {
    if (descriptor > STDERR_FILENO && is_target_code(site)) {
        detector_release(&kernel_order);
    }
}

void order_after_input(const void *site) {
    if (is_target_code(site)) {
        detector_acquire(&kernel_order);
    }
}

INTERPOSE int close(int descriptor) {
    thread *const self = managed_thread();
    offered_call call = {
        .kind = CALL_CLOSE, .name = "close", .site = CALLER, .descriptor = descriptor};
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, CALLER);
        cancellation_point(self);
        HELD_FILE(file, descriptor);
        offer_io(self, &call, &file, false);
        timer_closed(descriptor);
        order_before_output(descriptor, CALLER);
    }
    set_origin(descriptor, FROM_OUTSIDE);
    if (descriptor == watched_descriptor) {
        atomic_exchange(&watched_was_closed, true);
    }
    const int status = REAL(close)(descriptor);
    descriptors_changed();
    return status == 0 && call.error != 0 ? fail_with(call.error) : status;
}

INTERPOSE int shutdown(int descriptor, int how) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, CALLER);
        check_descriptor_is_open("shutdown", descriptor, CALLER);
        order_before_output(descriptor, CALLER);
    }
    descriptors_changed();
    return RAW(shutdown)(descriptor, how);
}

bool is_ready_for(int descriptor, short events) {
    const int saved = errno;
    struct pollfd watched = {.fd = descriptor, .events = events};
    const bool ready = descriptor < 0 || RAW(poll)(&watched, 1, 0) > 0;
    errno = saved;
    return ready;
}

bool is_nonblocking(int descriptor) { return (RAW(fcntl)(descriptor, F_GETFL) & O_NONBLOCK) != 0; }

void hold_file(held_file *file) {
    if (file->usable == file->number) {
        const int copy = RAW(fcntl)(file->number, F_DUPFD_CLOEXEC, PRIVATE_DESCRIPTORS);
        file->usable = copy >= 0 ? copy : file->number;
    }
}

void let_go_of(const held_file *file) {
    if (file->usable != file->number) {
        const int saved = errno;
        RAW(close)(file->usable);
        descriptors_changed();
        errno = saved;
    }
}

typedef struct awaited_file {
    int descriptor;
    short events;
    bool ready;
    uint64_t seen;
} awaited_file;

static bool file_is_ready(blocker *wait) {
    awaited_file *const awaited = wait->state;
    if (descriptors_changed_since(&awaited->seen)) {
        awaited->ready = is_ready_for(awaited->descriptor, awaited->events);
    }
    return awaited->ready;
}

int64_t socket_timeout(int descriptor, short events) {
    struct timeval timeout = {0};
    socklen_t size = sizeof timeout;
    const int saved = errno;
    RAW(getsockopt)
    (descriptor, SOL_SOCKET, events == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO, &timeout, &size);
    errno = saved;
    const int64_t duration = timeout.tv_sec * SECOND + timeout.tv_usec * 1000;
    return duration > 0 ? duration : FOREVER;
}

int await_file(thread *self, held_file *file, short events) {
    hold_file(file);
    awaited_file awaited = {.descriptor = file->usable, .events = events};
    blocker wait = {.is_ready = file_is_ready,
                    .state = &awaited,
                    .until = deadline_after(socket_timeout(file->usable, events)),
                    .cancellable = true,
                    .on_kernel = true,
                    .on_outside = leads_outside(file->number)};
    wait.on_signal =
        wait.until.at == FOREVER ? SIGNAL_INTERRUPTS_UNLESS_RESTART : SIGNAL_INTERRUPTS;
    const wait_end end = block_on(self, &wait);
    if (end == WAIT_CANCELLED) {
        cancellation_point(self);
    }
    return end == WAIT_READY ? 0 : end == WAIT_TIMED_OUT ? EAGAIN : EINTR;
}
