/* The one place where I/O blocks: a poll that also listens for interrupts. */
#include "endpoint.h"
#include "no_cancel.h"

#include <lcr/interrupt.h>

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { OWN_ENTRIES = 2, STACK_ENTRIES = 16 };

/* How often to look for an interrupt when no descriptor is left to announce it. */
#define RECHECK_NS (10 * LCR_MILLISECOND)

int lcr_bell_create(void) { return eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK); }

static void use_bell(int bell, bool ring) {
    const int error = errno;
    const int cancel_state = no_cancel_begin();
    uint64_t count = 1;
    /* It cannot block, and its one failure, EAGAIN, means that the bell is as wanted already. */
    const ssize_t moved =
        ring ? write(bell, &count, sizeof count) : read(bell, &count, sizeof count);
    (void)moved;
    no_cancel_end(cancel_state);
    errno = error;
}

void lcr_bell_ring(int bell) { use_bell(bell, true); }
void lcr_bell_silence(int bell) { use_bell(bell, false); }

void lcr_close_descriptor(int descriptor) {
    const int error = errno;
    const int cancel_state = no_cancel_begin();
    close(descriptor);
    no_cancel_end(cancel_state);
    errno = error;
}

static void ring_for_interrupt(void *bell) {
    const int descriptor = *(const int *)bell;
    if (descriptor >= 0) {
        lcr_bell_ring(descriptor);
    }
}

/* One poll, whose last entry is for the interrupt. False with errno if it failed. */
static bool poll_once(struct pollfd *set, size_t count, lcr_deadline deadline) {
    int bell = lcr_bell_create();
    if (bell < 0) {
        deadline = lcr_deadline_earlier(deadline, lcr_deadline_after(RECHECK_NS));
    }
    set[count - 1] = (struct pollfd){.fd = bell, .events = POLLIN};
    lcr_watch watch;
    lcr_watch_begin(&watch, ring_for_interrupt, &bell);
    const int timeout = lcr_deadline_poll_timeout(lcr_watch_deadline(&watch, deadline));
    const int cancel_state = no_cancel_begin();
    const int result = poll(set, count, timeout);
    const int error = errno;
    no_cancel_end(cancel_state);
    lcr_watch_end(&watch);
    if (bell >= 0) {
        lcr_close_descriptor(bell);
    }
    errno = error;
    return result >= 0 || error == EINTR;
}

static bool any_ready(const struct pollfd *set, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (set[i].revents != 0) {
            return true;
        }
    }
    return false;
}

/* `set` has the caller's `count` entries, then the bell's, then room for the interrupt's. */
static lcr_status await_any(struct pollfd *set, size_t count, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK) {
        if (!poll_once(set, count + OWN_ENTRIES, deadline)) {
            return LCR_IO_ERROR;
        }
        status = lcr_checkpoint();
        if (status != LCR_OK) {
            break;
        }
        if (set[count].revents != 0) {
            return LCR_CLOSED;
        }
        if (any_ready(set, count)) {
            break;
        }
        status = lcr_deadline_passed(deadline) ? LCR_TIMED_OUT : LCR_OK;
    }
    return status;
}

lcr_status lcr_poll_until_bell(struct pollfd *set, size_t count, int bell, lcr_deadline deadline) {
    struct pollfd on_stack[STACK_ENTRIES];
    struct pollfd *all = on_stack;
    if (count > STACK_ENTRIES - OWN_ENTRIES) {
        all = calloc(count + OWN_ENTRIES, sizeof *all);
        if (all == NULL) {
            return LCR_NO_MEMORY;
        }
    }
    for (size_t i = 0; i < count; i++) {
        all[i] = (struct pollfd){.fd = set[i].fd, .events = set[i].events};
    }
    all[count] = (struct pollfd){.fd = bell, .events = POLLIN};
    const lcr_status status = await_any(all, count, deadline);
    for (size_t i = 0; i < count; i++) {
        set[i].revents = all[i].revents;
    }
    if (all != on_stack) {
        free(all);
    }
    return status;
}

lcr_status lcr_poll(struct pollfd *set, size_t count, lcr_deadline deadline) {
    return lcr_poll_until_bell(set, count, -1, deadline);
}
