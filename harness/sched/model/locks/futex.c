#include "harness/sched/model/locks/futex.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/detectors.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/locks/shared_futex.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/watch/heap.h"

#include <limits.h>
#include <linux/futex.h>

enum { WORD, OPERATION, VALUE, TIMEOUT, SECOND_WORD, THIRD_VALUE, SECOND_COUNT = TIMEOUT };

/* Rounds away the moment that passed since libc read the clock, so that the run replays. */
#define LIBC_DEADLINE_GRAIN (10 * MILLISECOND)

_Thread_local bool libc_has_virtual_deadline;

typedef struct futex_wait {
    const uint32_t *word;
    uint32_t expected;
    uint32_t bits;
    bool may_miss_wakeup; /* whoever wakes it might not pass through the scheduler */
} futex_wait;

static long call_really(const long *arguments) {
    return with_errno(raw_syscall(SYS_futex, arguments));
}

static int command_of(const long *arguments) { return (int)arguments[OPERATION] & FUTEX_CMD_MASK; }

static bool reaches_other_processes(const long *arguments) {
    return (arguments[OPERATION] & FUTEX_PRIVATE_FLAG) == 0 && has_company();
}

static uint32_t value_of(const uint32_t *word) { return __atomic_load_n(word, __ATOMIC_RELAXED); }

static clockid_t clock_of(const long *arguments) {
    return (arguments[OPERATION] & FUTEX_CLOCK_REALTIME) != 0 ||
                   command_of(arguments) == FUTEX_LOCK_PI
               ? CLOCK_REALTIME
               : CLOCK_MONOTONIC;
}

static deadline deadline_of(const thread *self, const long *arguments) {
    const struct timespec *const timeout = (const struct timespec *)arguments[TIMEOUT];
    if (timeout != NULL && command_of(arguments) == FUTEX_WAIT) {
        return deadline_after(nanoseconds_of(timeout));
    }
    if (timeout == NULL || !self->route.from_libc || libc_has_virtual_deadline) {
        return deadline_at(clock_of(arguments), timeout);
    }
    const int64_t left = real_time_until(clock_of(arguments), timeout);
    return left == FOREVER ? NO_DEADLINE
           : left <= 0     ? deadline_after(0)
                           : deadline_after((left / LIBC_DEADLINE_GRAIN + 1) * LIBC_DEADLINE_GRAIN);
}

static bool has_changed(blocker *wait) {
    const futex_wait *const state = wait->state;
    return (state->may_miss_wakeup || wait->handler_ran) &&
           value_of(state->word) != state->expected;
}

static long wait_in_turns(thread *self, const long *arguments, futex_wait *state,
                          bool wakes_unasked) {
    blocker wait = {.is_ready = has_changed,
                    .state = state,
                    .until = deadline_of(self, arguments),
                    .on_signal = arguments[TIMEOUT] == 0 ? SIGNAL_INTERRUPTS_UNLESS_RESTART
                                                         : SIGNAL_INTERRUPTS,
                    .cancel = CANCEL_ACTS,
                    .on_kernel = (arguments[OPERATION] & FUTEX_PRIVATE_FLAG) == 0,
                    .may_wake_unasked = wakes_unasked};
    const wait_end end = block_on(self, &wait);
    if (end == WAIT_READY && !wait.woken) {
        return fail_with(EAGAIN);
    }
    if (end == WAIT_READY || (end == WAIT_INTERRUPTED && wakes_unasked)) {
        return 0;
    }
    return fail_with(end == WAIT_TIMED_OUT ? ETIMEDOUT : EINTR);
}

static long wait_on(thread *self, const long *arguments, const void *site) {
    const bool has_bits = command_of(arguments) == FUTEX_WAIT_BITSET;
    futex_wait state = {
        .word = (const uint32_t *)arguments[WORD],
        .expected = (uint32_t)arguments[VALUE],
        .bits = has_bits ? (uint32_t)arguments[THIRD_VALUE] : FUTEX_BITSET_MATCH_ANY,
        .may_miss_wakeup = self->route.from_libc || reaches_other_processes(arguments)};
    const struct timespec *const timeout = (const struct timespec *)arguments[TIMEOUT];
    if (state.bits == 0 || (timeout != NULL && !is_valid_duration(timeout))) {
        return fail_with(EINVAL);
    }
    take_step(self, STEP_FUTEX_WAIT, state.word, site);
    hide_from_helgrind(state.word, sizeof *state.word);
    heap_check_use(state.word, "waits on a futex in");
    if (value_of(state.word) != state.expected) {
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
    if (sched.options.controlled) {
        return wait_in_turns(self, arguments, &state, call.wakes_unasked);
    }
    WATCHDOG_AWAITS(has_bits || timeout == NULL ? real_time_until(clock_of(arguments), timeout)
                                                : nanoseconds_of(timeout));
    return call.wakes_unasked ? 0 : call_really(arguments);
}

/* The kernel wakes one thread even when asked for fewer. */
static unsigned count_in(long argument) { return (int)argument > 0 ? (unsigned)argument : 1; }

unsigned wake_by_bits(const void *word, unsigned count, uint32_t bits) {
    unsigned woken = 0;
    for (unsigned i = 0; i < sched.live_count && woken < count; i++) {
        blocker *const wait = sched.live[i]->waiting;
        if (is_waiter(sched.live[i], STEP_FUTEX_WAIT, word) &&
            (((const futex_wait *)wait->state)->bits & bits) != 0) {
            wait->woken = true;
            woken++;
        }
    }
    return woken;
}

/* A shared page may be mapped twice. */
static long wake_at_other_addresses(const void *word, unsigned count) {
    unsigned woken = 0;
    for (unsigned i = 0; i < sched.live_count && woken < count; i++) {
        const thread *const other = sched.live[i];
        if (!is_waiter(other, STEP_FUTEX_WAIT, other->next.object) || !other->waiting->on_kernel ||
            other->next.object == word || page_offset(other->next.object) != page_offset(word)) {
            continue;
        }
        const futex_wait *const state = other->waiting->state;
        other->waiting->woken = value_of(state->word) != state->expected;
        woken += other->waiting->woken;
    }
    return woken;
}

static unsigned wake_elsewhere(thread *self, const long *arguments, size_t word, unsigned count,
                               uint32_t bits) {
    if ((arguments[OPERATION] & FUTEX_PRIVATE_FLAG) != 0 || !tree_is_wide() || count == 0) {
        return 0;
    }
    kernel_changed();
    return wake_in_other_processes(self, (const void *)arguments[word], count, bits);
}

static long wake(thread *self, const long *arguments, const void *site) {
    const void *const word = (const void *)arguments[WORD];
    const uint32_t bits = command_of(arguments) == FUTEX_WAKE_BITSET
                              ? (uint32_t)arguments[THIRD_VALUE]
                              : FUTEX_BITSET_MATCH_ANY;
    take_step(self, STEP_FUTEX_WAKE, word, site);
    if (!sched.options.controlled || bits == 0) {
        return call_really(arguments);
    }
    const unsigned count = count_in(arguments[VALUE]);
    long woken = bits == FUTEX_BITSET_MATCH_ANY ? wake_waiters(self, STEP_FUTEX_WAIT, word, count)
                                                : wake_by_bits(word, count, bits);
    if ((arguments[OPERATION] & FUTEX_PRIVATE_FLAG) == 0 && woken < (long)count) {
        woken += wake_at_other_addresses(word, count - (unsigned)woken);
    }
    woken += wake_elsewhere(self, arguments, WORD, count - (unsigned)woken, bits);
    /* A thread that has ended may wait for one of libc's locks on its way out. */
    if (self->route.from_libc || reaches_other_processes(arguments)) {
        const long elsewhere = raw_syscall(SYS_futex, arguments);
        woken += elsewhere > 0 ? elsewhere : 0;
    }
    step_after_call(site);
    return woken;
}

static long requeue(thread *self, const long *arguments, const void *site) {
    const uint32_t *const word = (const uint32_t *)arguments[WORD];
    take_step(self, STEP_FUTEX_WAKE, word, site);
    if (command_of(arguments) == FUTEX_CMP_REQUEUE && *word != (uint32_t)arguments[THIRD_VALUE]) {
        return fail_with(EAGAIN);
    }
    long count = wake_waiters(self, STEP_FUTEX_WAIT, word, (unsigned)arguments[VALUE]);
    for (int moved = 0;
         moved < (int)arguments[SECOND_COUNT] && arguments[SECOND_WORD] != arguments[WORD];
         moved++, count++) {
        thread *const waiter = first_waiter(STEP_FUTEX_WAIT, word);
        if (waiter == NULL) {
            break;
        }
        waiter->next.object = (const void *)arguments[SECOND_WORD];
    }
    /* Those of other processes are all woken, which any waiter must be ready for. */
    return count + wake_elsewhere(self, arguments, WORD, UINT_MAX, FUTEX_BITSET_MATCH_ANY);
}

static bool meets_condition(uint32_t encoded, int32_t value) {
    const int32_t other = (int32_t)(encoded << 20) >> 20;
    const bool outcomes[] = {
        [FUTEX_OP_CMP_EQ] = value == other,
        [FUTEX_OP_CMP_NE] = value != other,
        [FUTEX_OP_CMP_LT] =
            value<other, [FUTEX_OP_CMP_LE] = value <= other, [FUTEX_OP_CMP_GT] = value> other,
        [FUTEX_OP_CMP_GE] = value >= other};
    const uint32_t comparison = encoded >> 24 & 15;
    return comparison < COUNT_OF(outcomes) && outcomes[comparison];
}

/* The kernel changes the second word. It has none of the waiters. */
static long change_and_wake(thread *self, const long *arguments, const void *site) {
    const uint32_t *const second = (const uint32_t *)arguments[SECOND_WORD];
    take_step(self, STEP_FUTEX_WAKE, (const void *)arguments[WORD], site);
    const int32_t before = (int32_t)value_of(second);
    long woken = call_really(arguments);
    if (woken >= 0) {
        woken += wake_waiters(self, STEP_FUTEX_WAIT, (const void *)arguments[WORD],
                              count_in(arguments[VALUE]));
        woken += wake_elsewhere(self, arguments, WORD, count_in(arguments[VALUE]),
                                FUTEX_BITSET_MATCH_ANY);
    }
    if (woken >= 0 && meets_condition((uint32_t)arguments[THIRD_VALUE], before)) {
        woken += wake_waiters(self, STEP_FUTEX_WAIT, second, count_in(arguments[SECOND_COUNT]));
        woken += wake_elsewhere(self, arguments, SECOND_WORD, count_in(arguments[SECOND_COUNT]),
                                FUTEX_BITSET_MATCH_ANY);
    }
    step_after_call(site);
    return woken;
}

static bool has_no_other_owner(blocker *wait) {
    const thread *const self = wait->state;
    const pid_t owner = (pid_t)(value_of(self->next.object) & FUTEX_TID_MASK);
    const thread *const holder = thread_with_tid(owner);
    return owner == 0 || holder == self || (holder != NULL && holder->ended);
}

/* A futex that inherits priorities is a mutex, so the kernel is asked only when it is free. */
static long lock_with_inheritance(thread *self, const long *arguments, const void *site) {
    blocker wait = {.is_ready = has_no_other_owner,
                    .state = self,
                    .until = deadline_of(self, arguments),
                    .on_kernel = true};
    const step next = {STEP_LOCK, (const void *)arguments[WORD], site};
    return take_step_when(self, next, &wait) == WAIT_READY
               ? with_errno(KERNEL(futex, arguments[WORD], arguments[OPERATION]))
               : fail_with(ETIMEDOUT);
}

long futex_call(thread *self, const long *arguments, const void *site) {
    const int command = command_of(arguments);
    const bool is_word = arguments[WORD] != 0 && (uintptr_t)arguments[WORD] % sizeof(uint32_t) == 0;
    if (is_word && (command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET)) {
        return wait_on(self, arguments, site);
    }
    if (is_word && (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)) {
        return wake(self, arguments, site);
    }
    switch (is_word && sched.options.controlled ? command : -1) {
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
        return requeue(self, arguments, site);
    case FUTEX_WAKE_OP:
        return change_and_wake(self, arguments, site);
    case FUTEX_LOCK_PI:
    case FUTEX_LOCK_PI2:
        return lock_with_inheritance(self, arguments, site);
    case FUTEX_WAIT_REQUEUE_PI:
        refuse_call("the futex operation FUTEX_WAIT_REQUEUE_PI");
    default:
        return call_really(arguments);
    }
}
