/* Timer descriptors. Under control each is an eventfd that the virtual clock writes to. */
#include "harness/sched/entry/descriptors.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { MAX_TIMERS = 64 };

typedef struct timer {
    int descriptor;
    clockid_t clock;
    deadline due;
    int64_t interval;
} timer;

static timer timers[MAX_TIMERS];
static unsigned timer_count;

static timer *timer_of(int descriptor) {
    for (unsigned i = 0; i < timer_count; i++) {
        if (timers[i].descriptor == descriptor) {
            return &timers[i];
        }
    }
    return NULL;
}

void timer_closed(int descriptor) {
    timer *const closed = timer_of(descriptor);
    if (closed != NULL) {
        *closed = timers[--timer_count];
    }
}

static int64_t timers_next_expiry(void) {
    int64_t earliest = FOREVER;
    for (unsigned i = 0; i < timer_count; i++) {
        earliest = expiry_of(timers[i].due) < earliest ? expiry_of(timers[i].due) : earliest;
    }
    return earliest;
}

static void timers_fire(void) {
    for (timer *each = timers; each < timers + timer_count; each++) {
        const int64_t late = clock_read(false) - expiry_of(each->due);
        if (late < 0) {
            continue;
        }
        const int64_t expirations = each->interval > 0 ? late / each->interval + 1 : 1;
        each->due.at = each->interval > 0 ? each->due.at + expirations * each->interval : FOREVER;
        RAW(eventfd_write)(each->descriptor, (eventfd_t)expirations);
        descriptors_changed();
    }
}

const timer_source timerfd_source = {timers_next_expiry, timers_fire};

INTERPOSE int timerfd_create(clockid_t clock, int flags) {
    if (!may_make_descriptor("timerfd_create", CALLER)) {
        return -1;
    }
    if (controlled_thread() == NULL || timer_count == MAX_TIMERS) {
        timed_wait_begins(0); /* for good: the watchdog cannot tell when it is armed */
        return RAW(timerfd_create)(clock, flags);
    }
    const int descriptor = REAL(eventfd)(0, flags); /* the two calls share their flags */
    if (descriptor >= 0) {
        timers[timer_count++] =
            (timer){.descriptor = descriptor, .clock = clock, .due = NO_DEADLINE};
    }
    return note_descriptor(descriptor, CALLER);
}

INTERPOSE int timerfd_gettime(int descriptor, struct itimerspec *setting) {
    const timer *const found = timer_of(descriptor);
    if (found == NULL) {
        return RAW(timerfd_gettime)(descriptor, setting);
    }
    setting->it_interval = timespec_of(found->interval);
    setting->it_value =
        timespec_of(found->due.at == FOREVER ? 0 : expiry_of(found->due) - clock_read(false));
    return 0;
}

INTERPOSE int timerfd_settime(int descriptor, int flags, const struct itimerspec *setting,
                              struct itimerspec *before) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, CALLER);
    }
    timer *const found = timer_of(descriptor);
    if (found == NULL) {
        return RAW(timerfd_settime)(descriptor, flags, setting, before);
    }
    if (before != NULL) {
        timerfd_gettime(descriptor, before);
    }
    eventfd_t unread = 0;
    if (is_ready_for(descriptor, POLLIN)) {
        RAW(eventfd_read)(descriptor, &unread);
    }
    const int64_t value = nanoseconds_of(&setting->it_value);
    found->interval = nanoseconds_of(&setting->it_interval);
    found->due = value == 0                         ? NO_DEADLINE
                 : (flags & TFD_TIMER_ABSTIME) != 0 ? deadline_at(found->clock, &setting->it_value)
                                                    : deadline_after(value);
    descriptors_changed();
    timers_fire();
    return 0;
}
