#include "harness/sched/model/io/poll.h"
#include "harness/sched/entry/entry.h"

/* These calls leave the caller's timeout as it is. */
#define COPY_OF(timeout) \
    ((timeout) != NULL ? &(struct timespec){(timeout)->tv_sec, (timeout)->tv_nsec} : NULL)

INTERPOSE int poll(struct pollfd *descriptors, nfds_t count, int timeout) {
    return watch_poll(descriptors, count, (wait_terms){MILLISECONDS_OR_NONE(timeout), NULL},
                      CALLER);
}

INTERPOSE_UNDECLARED(int, __poll_chk, struct pollfd *descriptors, nfds_t count, int timeout,
                     size_t room) {
    check_room(count, room / sizeof *descriptors);
    return watch_poll(descriptors, count, (wait_terms){MILLISECONDS_OR_NONE(timeout), NULL},
                      CALLER);
}

INTERPOSE int ppoll(struct pollfd *descriptors, nfds_t count, const struct timespec *timeout,
                    const sigset_t *mask) {
    return watch_poll(descriptors, count, (wait_terms){COPY_OF(timeout), mask}, CALLER);
}

INTERPOSE_UNDECLARED(int, __ppoll_chk, struct pollfd *descriptors, nfds_t count,
                     const struct timespec *timeout, const sigset_t *mask, size_t room) {
    check_room(count, room / sizeof *descriptors);
    return watch_poll(descriptors, count, (wait_terms){COPY_OF(timeout), mask}, CALLER);
}

INTERPOSE int epoll_wait(int epoll, struct epoll_event *events, int most, int timeout) {
    return watch_epoll(epoll, events, most, (wait_terms){MILLISECONDS_OR_NONE(timeout), NULL},
                       CALLER);
}

INTERPOSE int epoll_pwait(int epoll, struct epoll_event *events, int most, int timeout,
                          const sigset_t *mask) {
    return watch_epoll(epoll, events, most, (wait_terms){MILLISECONDS_OR_NONE(timeout), mask},
                       CALLER);
}

INTERPOSE int epoll_pwait2(int epoll, struct epoll_event *events, int most,
                           const struct timespec *timeout, const sigset_t *mask) {
    return watch_epoll(epoll, events, most, (wait_terms){COPY_OF(timeout), mask}, CALLER);
}

INTERPOSE int epoll_ctl(int epoll, int operation, int descriptor, struct epoll_event *event) {
    return change_epoll(epoll, operation, descriptor, event, CALLER);
}

INTERPOSE int select(int limit, fd_set *readable, fd_set *writable, fd_set *urgent,
                     struct timeval *timeout) {
    return watch_select_for(limit, (fd_set *[]){readable, writable, urgent}, timeout, CALLER);
}

INTERPOSE int pselect(int limit, fd_set *readable, fd_set *writable, fd_set *urgent,
                      const struct timespec *timeout, const sigset_t *mask) {
    return watch_select(limit, (fd_set *[]){readable, writable, urgent},
                        (wait_terms){COPY_OF(timeout), mask}, CALLER);
}
