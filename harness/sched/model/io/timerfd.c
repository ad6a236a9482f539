#include "harness/sched/model/io/timerfd.h"

#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/io/waiting.h"
#include "harness/sched/model/time/timers.h"

#include <poll.h>
#include <sys/eventfd.h>

static bool count_up(timer *due, int64_t count) {
    KERNEL(write, due->id, &count, sizeof count);
    kernel_changed();
    return true;
}

static const timer_kind descriptor_kind = {count_up};

void timerfd_note_closed(int descriptor) {
    timer *const closed = timer_find(&descriptor_kind, descriptor);
    if (closed != NULL) {
        timer_remove(closed);
    }
}

int timerfd_make(clockid_t clock, int flags, const void *site) {
    const int real = (int)with_errno(KERNEL(timerfd_create, clock, flags));
    if (real < 0 || controlled_thread() == NULL) {
        timed_wait_begins(0); /* for good: the watchdog cannot tell when it is armed */
        return real;
    }
    KERNEL(close, real);
    const int descriptor = OWN_CALL(REAL(eventfd)(0, flags)); /* the two calls share their flags */
    if (descriptor >= 0) {
        timer_add(&descriptor_kind, descriptor, clock);
    }
    return note_descriptor(descriptor, site);
}

int timerfd_get(int descriptor, struct itimerspec *setting) {
    timer *const found = timer_find(&descriptor_kind, descriptor);
    if (found == NULL) {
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
    timer *const found = timer_find(&descriptor_kind, descriptor);
    if (found == NULL) {
        return (int)with_errno(KERNEL(timerfd_settime, descriptor, flags, setting, before));
    }
    if ((flags & ~(TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET)) != 0 ||
        !is_valid_duration(&setting->it_value) || !is_valid_duration(&setting->it_interval)) {
        return fail_with(EINVAL);
    }
    if (is_ready_for(descriptor, POLLIN)) {
        KERNEL(read, descriptor, &(eventfd_t){0}, sizeof(eventfd_t));
    }
    kernel_changed();
    timer_set(found, (flags & TFD_TIMER_ABSTIME) != 0, setting, before);
    return 0;
}
