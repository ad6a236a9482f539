#include "harness/sched/model/signals/waiting.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/signals/delivery.h"

int await_handler(thread *self, const signal_set *mask, const void *site) {
    take_step(self, STEP_SLEEP, NULL, site);
    cancellation_point(self);
    if (mask == NULL || !swap_mask(self, *mask)) {
        blocker wait = {.until = NO_DEADLINE,
                        .on_signal = SIGNAL_INTERRUPTS,
                        .cancel = CANCEL_ACTS,
                        .on_kernel = true};
        block_on(self, &wait);
    }
    if (mask != NULL) {
        swap_mask_back(self);
    }
    return fail_with(EINTR);
}

typedef struct awaited_signals {
    signal_set set;
    uint64_t seen;
    bool is_pending;
} awaited_signals;

static bool is_pending(blocker *wait) {
    awaited_signals *const awaited = wait->state;
    if (kernel_changed_since(&awaited->seen)) {
        signal_set pending = 0;
        KERNEL(rt_sigpending, &pending, sizeof pending);
        awaited->is_pending = (pending & awaited->set) != 0;
    }
    return awaited->is_pending;
}

static bool take_signal(thread *self, signal_set set, siginfo_t *details) {
    WITH_ALL_SIGNALS_IN_KERNEL(self);
    return KERNEL(rt_sigtimedwait, &set, details, &(struct timespec){0}, sizeof set) > 0;
}

static void stop_awaiting(signal_state *const *state) { (*state)->awaited = 0; }

/* The set is blocked meanwhile, so that the kernel keeps what arrives. */
static wait_end await_blocked(thread *self, signal_set set, siginfo_t *details, deadline until) {
    __attribute__((cleanup(stop_awaiting))) signal_state *const state = signal_state_of(self);
    state->awaited = set;
    wait_end end = WAIT_READY;
    while (end == WAIT_READY && !take_signal(self, set, details)) {
        awaited_signals awaited = {.set = set};
        blocker wait = {.is_ready = is_pending,
                        .state = &awaited,
                        .until = until,
                        .on_signal = SIGNAL_INTERRUPTS,
                        .cancel = CANCEL_ACTS,
                        .sees_blocked_signals = true,
                        .on_kernel = true};
        end = block_on(self, &wait);
    }
    return end;
}

int await_signal(thread *self, signal_set set, siginfo_t *details, const struct timespec *timeout,
                 const void *site) {
    if (timeout != NULL && !is_valid_duration(timeout)) {
        return fail_with(EINVAL);
    }
    take_step(self, STEP_SIGNAL_WAIT, NULL, site);
    cancel_before_call(self);
    set &= ~(UNBLOCKABLE_SIGNALS | bit_of(PROBE_SIGNAL));
    const signal_set added = set & ~signal_state_of(self)->mask;
    if (added != 0) {
        change_mask(self, SIG_BLOCK, &added, NULL);
    }
    siginfo_t taken = {0};
    const wait_end end = await_blocked(
        self, set, &taken, timeout != NULL ? deadline_after(nanoseconds_of(timeout)) : NO_DEADLINE);
    if (added != 0) {
        change_mask(self, SIG_UNBLOCK, &added, NULL);
    }
    if (end == WAIT_READY) {
        timers_of_signals.taken(&taken);
        kernel_changed();
    }
    cancel_after_call(self);
    if (end != WAIT_READY) {
        return fail_with(end == WAIT_TIMED_OUT ? EAGAIN : EINTR);
    }
    if (details != NULL) {
        *details = taken;
    }
    return taken.si_signo;
}
