/* poll, select and epoll. Each asks the kernel without waiting, and waits in the scheduler. */
#ifndef HARNESS_SCHED_MODEL_IO_POLL_H
#define HARNESS_SCHED_MODEL_IO_POLL_H

#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/select.h>

/* How long a call may wait, and under which signal mask. Either may be NULL. */
typedef struct wait_terms {
    struct timespec *timeout; /* it is left at the time that remains */
    const sigset_t *mask;
} wait_terms;

/* A timeout in milliseconds, where a negative one is none. */
#define MILLISECONDS_OR_NONE(timeout) \
    ((timeout) < 0 ? NULL : &(struct timespec){(timeout) / 1000, (timeout) % 1000 * 1000000L})

int watch_poll(struct pollfd *descriptors, nfds_t count, wait_terms terms, const void *site);
int watch_select(int limit, fd_set *const sets[3], wait_terms terms, const void *site);
/* As select itself, whose timeout is of another type. */
int watch_select_for(int limit, fd_set *const sets[3], struct timeval *timeout, const void *site);
int watch_epoll(int epoll, struct epoll_event *events, int most, wait_terms terms,
                const void *site);
int change_epoll(int epoll, int operation, int descriptor, struct epoll_event *event,
                 const void *site);

#endif
