/* Futexes, through which GLib, oneTBB, Qt and libstdc++ wait. */
#include "harness/sched/entry/interpose.h"

#include <linux/futex.h>
#include <sys/syscall.h>

static long call_really(const long *arguments) {
    return RAW(syscall)(SYS_futex, arguments[0], arguments[1], arguments[2], arguments[3],
                        arguments[4], arguments[5]);
}

static long wait_on(thread *self, const long *arguments, const void *site) {
    const uint32_t *const word = (const uint32_t *)arguments[0];
    const int operation = (int)arguments[1];
    const struct timespec *const timeout = (const struct timespec *)arguments[3];
    const bool is_relative = (operation & FUTEX_CMD_MASK) == FUTEX_WAIT && timeout != NULL;
    const clockid_t clock =
        (operation & FUTEX_CLOCK_REALTIME) != 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    if (timeout != NULL && (!is_valid_time(timeout) || timeout->tv_sec < 0)) {
        return fail_with(EINVAL);
    }
    take_step(self, STEP_FUTEX_WAIT, word, site);
    hide_from_helgrind(word, sizeof *word);
    heap_check_use(word, "waits on a futex in");
    if (__atomic_load_n(word, __ATOMIC_RELAXED) != (uint32_t)arguments[2]) {
        return fail_with(EAGAIN);
    }
    offered_call call = {.kind = CALL_FUTEX_WAIT,
                         .name = "a futex wait",
                         .site = site,
                         .descriptor = -1,
                         .blocks = true};
    if (sched_offer(&call) && call.error != 0) {
        return fail_with(call.error);
    }
    if (!sched.options.controlled) {
        WATCHDOG_AWAITS(is_relative ? nanoseconds_of(timeout) : real_time_until(clock, timeout));
        return call.wakes_unasked ? 0 : call_really(arguments);
    }
    blocker wait = {.until = is_relative ? deadline_after(nanoseconds_of(timeout))
                                         : deadline_at(clock, timeout),
                    .on_signal =
                        timeout == NULL ? SIGNAL_INTERRUPTS_UNLESS_RESTART : SIGNAL_INTERRUPTS,
                    .may_wake_unasked = call.wakes_unasked};
    const wait_end end = block_on(self, &wait);
    if (end == WAIT_READY || (end == WAIT_INTERRUPTED && call.wakes_unasked)) {
        return 0;
    }
    return fail_with(end == WAIT_TIMED_OUT ? ETIMEDOUT : EINTR);
}

static long wake(thread *self, const long *arguments, const void *site) {
    const void *const word = (const void *)arguments[0];
    take_step(self, STEP_FUTEX_WAKE, word, site);
    if (!sched.options.controlled) {
        return call_really(arguments);
    }
    /* The kernel wakes one thread even when asked for fewer. */
    const int count = (int)arguments[2];
    const unsigned woken =
        wake_waiters(self, STEP_FUTEX_WAIT, word, count > 0 ? (unsigned)count : 1);
    step_after_call(site);
    return woken;
}

static long requeue(thread *self, const long *arguments, bool compares, const void *site) {
    const uint32_t *const word = (const uint32_t *)arguments[0];
    take_step(self, STEP_FUTEX_WAKE, word, site);
    if (compares && *word != (uint32_t)arguments[5]) {
        return fail_with(EAGAIN);
    }
    long count = wake_waiters(self, STEP_FUTEX_WAIT, word, (unsigned)arguments[2]);
    for (int moved = 0; moved < (int)arguments[3] && arguments[4] != arguments[0];
         moved++, count++) {
        thread *const waiter = first_waiter(STEP_FUTEX_WAIT, word);
        if (waiter == NULL) {
            break;
        }
        waiter->next.object = (const void *)arguments[4];
    }
    return count;
}

long futex_call(thread *self, const long *arguments, const void *site) {
    const int command = (int)arguments[1] & FUTEX_CMD_MASK;
    const bool any_bit = (uint32_t)arguments[5] == FUTEX_BITSET_MATCH_ANY;
    if (command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET) {
        return wait_on(self, arguments, site);
    }
    if (command == FUTEX_WAKE || (command == FUTEX_WAKE_BITSET && any_bit)) {
        return wake(self, arguments, site);
    }
    if (!sched.options.controlled) {
        return call_really(arguments);
    }
    if (command == FUTEX_WAKE_BITSET) {
        /* Waking them all is sound, since any futex wait may end unasked. */
        return wake(self, (const long[]){arguments[0], arguments[1], INT32_MAX, 0, 0, 0}, site);
    }
    if (command == FUTEX_REQUEUE || command == FUTEX_CMP_REQUEUE) {
        return requeue(self, arguments, command == FUTEX_CMP_REQUEUE, site);
    }
    sched_stop(STOP_LOST_CONTROL, "every wait is one that the scheduler models",
               "thread %u used futex operation %d, which it does not model. Try --lane native",
               self->id, command);
}
