#include "harness/sched/model/io/timerfd.h"

#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/waiting.h"
#include "harness/sched/model/time/timers.h"
#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/members.h"

#include <poll.h>
#include <sys/ioctl.h>

/* TFD_IOC_SET_TICKS, whose header clashes with libc's. */
#define SET_TICKS _IOW('T', 0, uint64_t)

enum { SHARED_TIMERS = 1024 };

/* After a fork both processes have the timer, and the kernel one count. */
TREE_WIDE static struct {
    unsigned setting; /* only a timer with the latest is still set */
    int64_t counted_until;
} shared[SHARED_TIMERS];
TREE_WIDE static int made;

static bool is_counted_elsewhere(const timer *due) {
    const size_t index = (size_t)due->id % SHARED_TIMERS;
    if (own_member != NULL &&
        (due->setting != shared[index].setting || due->rang_at <= shared[index].counted_until)) {
        return true;
    }
    shared[index].counted_until = clock_read(false);
    return false;
}

static bool count_up(timer *due, int64_t count) {
    if (is_counted_elsewhere(due)) {
        return true;
    }
    uint64_t ticks = 0;
    if (is_ready_for(due->descriptor, POLLIN)) {
        KERNEL(read, due->descriptor, &ticks, sizeof ticks);
    }
    ticks += (uint64_t)count;
    if (KERNEL(ioctl, due->descriptor, SET_TICKS, &ticks) != 0) {
        /* A kernel that is built without that can still be made to count one. */
        KERNEL(timerfd_settime, due->descriptor, TFD_TIMER_ABSTIME,
               &(struct itimerspec){.it_value.tv_nsec = 1});
        KERNEL(ppoll, (&(struct pollfd){due->descriptor, POLLIN, 0}), 1,
               &(struct timespec){.tv_sec = 1});
        if (ticks > 1) {
            cast_doubt("this kernel lets a timer descriptor count only one of its virtual ticks");
        }
    }
    kernel_changed();
    return true;
}

static const timer_kind descriptor_kind = {.expire = count_up, .survives_fork = true};

static timer *timer_of(int descriptor) {
    return attached_timer(descriptor) != 0 && controlled_thread() != NULL
               ? timer_find(&descriptor_kind, attached_timer(descriptor))
               : NULL;
}

void timerfd_note_closed(int descriptor) {
    timer *const closed = timer_of(descriptor);
    if (closed != NULL) {
        attach_timer(descriptor, 0);
        closed->descriptor = descriptor_with_timer(closed->id);
        if (closed->descriptor < 0) {
            timer_remove(closed);
        }
    }
}

int timerfd_make(clockid_t clock, int flags, const void *site) {
    const int descriptor = (int)with_errno(KERNEL(timerfd_create, clock, flags));
    if (descriptor < 0 || controlled_thread() == NULL) {
        timed_wait_begins(0); /* for good: the watchdog cannot tell when it is armed */
        return descriptor;
    }
    timer_add(&descriptor_kind, ++made, clock)->descriptor = descriptor;
    attach_timer(descriptor, made);
    return note_descriptor(descriptor, site);
}

int timerfd_get(int descriptor, struct itimerspec *setting) {
    timer *const found = timer_of(descriptor);
    if (found == NULL || setting == NULL) {
        return (int)with_errno(KERNEL(timerfd_gettime, descriptor, setting));
    }
    *setting = timer_setting(found);
    return 0;
}

int timerfd_set(int descriptor, int flags, const struct itimerspec *setting,
                struct itimerspec *before, const void *site) {
    thread *const self = controlled_thread();
    if (self != NULL) {
        take_step(self, STEP_DESCRIPTOR, (const void *)(intptr_t)descriptor, site);
    }
    const bool is_absolute = (flags & TFD_TIMER_ABSTIME) != 0;
    timer *const found = timer_of(descriptor);
    if (found == NULL || setting == NULL) {
        return (int)with_errno(KERNEL(timerfd_settime, descriptor, flags,
                                      SETTING_ON_REAL_CLOCK(is_absolute, setting), before));
    }
    if (!is_valid_duration(&setting->it_value) || !is_valid_duration(&setting->it_interval)) {
        return fail_with(EINVAL);
    }
    /* This checks the flags, and drops the ticks that were not read. */
    static const struct itimerspec never;
    const long result = KERNEL(timerfd_settime, descriptor, flags, &never);
    if (result == 0) {
        kernel_changed();
        found->setting = ++shared[found->id % SHARED_TIMERS].setting;
        shared[found->id % SHARED_TIMERS].counted_until = INT64_MIN;
        timer_set(found, is_absolute, setting, before);
    }
    return (int)with_errno(result);
}
