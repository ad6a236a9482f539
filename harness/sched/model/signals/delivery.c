#include "harness/sched/model/signals/delivery.h"

#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/held.h"

static signal_set set_real_mask(signal_set mask) {
    signal_set before = 0;
    KERNEL(rt_sigprocmask, SIG_SETMASK, &(signal_set){for_the_kernel(mask)}, &before, sizeof mask);
    return before;
}

/* Those that only the model knows to be blocked. */
static signal_set blocked_unseen(const thread *owner) {
    const signal_set mask = signal_state_of(owner)->mask;
    return mask & ~for_the_kernel(mask);
}

static void drop_all_of(const thread *owner) {
    siginfo_t lost;
    while (take_held_signal(owner, EVERY_SIGNAL, &lost)) {
    }
}

void signals_add_thread(const thread *added, signal_set mask) {
    drop_all_of(added);
    *signal_state_of(added) = (signal_state){.mask = mask & ~UNBLOCKABLE_SIGNALS};
}

void signals_adopt_thread(const thread *self) {
    signal_set mask = 0;
    KERNEL(rt_sigprocmask, SIG_BLOCK, NULL, &mask, sizeof mask);
    signal_state_of(self)->mask = mask;
    set_real_mask(mask);
}

void signals_end_thread(const thread *self) {
    KERNEL(rt_sigprocmask, SIG_SETMASK, &(signal_set){~bit_of(PROBE_SIGNAL)}, NULL,
           sizeof(signal_set));
    drop_all_of(self);
    pass_on_process_signals();
}

static long raise_really(const thread *self, const siginfo_t *details) {
    return timers_of_signals.queued_apart(details)
               ? 0
               : KERNEL(rt_tgsigqueueinfo, KERNEL(getpid), self->tid, details->si_signo, details);
}

/* TSan puts handlers off until the end of the next call that it intercepts. */
static void let_sanitizer_deliver(thread *self) {
    if (sanitizer_is_present() && !self->route.from_libc) {
        const step interrupted = self->next;
        const uint32_t steps = self->decisions;
        sigset_t unused;
        REAL(sigemptyset)(&unused);
        signal_state_of(self)->handler_acted |= self->decisions != steps;
        self->next = interrupted;
    }
}

/* Sets the real mask, at which the kernel runs the handlers of what it no longer blocks. */
static void lift_mask_to(thread *self, signal_set mask) {
    signal_state *const state = signal_state_of(self);
    const int saved = errno;
    state->invites = true;
    set_real_mask(mask);
    const signal_set trap = for_the_kernel(EVERY_SIGNAL) ^ EVERY_SIGNAL;
    siginfo_t details;
    while (take_held_signal(self, trap & ~state->mask, &details) ||
           take_held_signal(NULL, trap & ~state->mask, &details)) {
        raise_really(self, &details);
    }
    state->invites = false;
    let_sanitizer_deliver(self);
    errno = saved;
}

static signal_set unblocked_and_held(const thread *owner) {
    return (held_signals(owner) | held_signals(NULL)) & ~signal_state_of(owner)->mask;
}

/*
 * The thread's own all become pending before any is delivered, as if it had been slow to wake. Of
 * the process's it takes one, since that one's handler may block the next.
 */
static void deliver_once(thread *self) {
    set_interruption(self, BY_SIGNAL, false);
    const signal_set for_kernel = for_the_kernel(EVERY_SIGNAL);
    const signal_set usual = set_real_mask(~bit_of(PROBE_SIGNAL));
    siginfo_t details;
    while (take_held_signal(self, for_kernel, &details)) {
        raise_really(self, &details);
    }
    const signal_set shared = held_signals(NULL) & for_kernel & ~signal_state_of(self)->mask;
    if (take_held_signal(NULL, shared & -shared, &details)) {
        raise_really(self, &details);
    }
    kernel_changed();
    lift_mask_to(self, usual);
}

void deliver_signals(thread *self) {
    if (has_interruption(self, BY_SIGNAL)) {
        do {
            deliver_once(self);
        } while (unblocked_and_held(self) != 0);
        pass_on_process_signals();
    }
}

static bool would_interrupt(signal_set signals, signal_effect effect) {
    bool interrupts = false;
    for (; signals != 0 && effect != SIGNAL_IS_HANDLED; signals &= signals - 1) {
        const signal_fate fate = fate_of_signal(__builtin_ctzll(signals) + 1);
        interrupts |= fate == SIGNAL_ENDS_CALLS ||
                      (fate == SIGNAL_RESTARTS_CALLS && effect == SIGNAL_INTERRUPTS);
    }
    return interrupts;
}

static bool wakes(const thread *waiter, const blocker *wait) {
    return wait->sees_blocked_signals || unblocked_and_held(waiter) != 0;
}

static wait_end act_in_wait(thread *self, blocker *wait, bool is_over) {
    const signal_set unblocked = unblocked_and_held(self);
    const bool interrupts = !is_over && would_interrupt(unblocked, wait->on_signal);
    /* Only its own thread can ask the kernel about a signal that was sent to it alone. */
    wait->woken |=
        wait->sees_blocked_signals && ((held_signals(self) | held_signals(NULL)) & ~unblocked) != 0;
    wait->handler_ran |= unblocked != 0;
    deliver_signals(self);
    signal_state_of(self)->interrupted_calls += interrupts;
    return interrupts ? WAIT_INTERRUPTED : WAIT_READY;
}

const interrupter signal_interrupter = {wakes, act_in_wait, deliver_signals};

int change_mask(thread *self, int how, const signal_set *set, signal_set *before) {
    signal_state *const state = signal_state_of(self);
    if (set != NULL && how != SIG_BLOCK && how != SIG_UNBLOCK && how != SIG_SETMASK) {
        return EINVAL;
    }
    const signal_set asked = set != NULL ? *set & ~UNBLOCKABLE_SIGNALS : 0;
    signal_set usual = 0;
    KERNEL(rt_sigprocmask, SIG_BLOCK, NULL, &usual, sizeof usual);
    usual |= blocked_unseen(self);
    if (before != NULL) {
        *before = usual;
    }
    if (set != NULL) {
        state->mask = how == SIG_BLOCK     ? usual | asked
                      : how == SIG_UNBLOCK ? usual & ~asked
                                           : asked;
        lift_mask_to(self, state->mask);
        pass_on_process_signals();
        deliver_signals(self);
    }
    return 0;
}

signal_set pending_signals(const thread *self) {
    signal_set pending = 0;
    KERNEL(rt_sigpending, &pending, sizeof pending);
    return pending | ((held_signals(self) | held_signals(NULL)) & signal_state_of(self)->mask);
}

bool swap_mask(thread *self, signal_set mask) {
    signal_state *const state = signal_state_of(self);
    const bool interrupts = would_interrupt(pending_signals(self) & ~mask, SIGNAL_INTERRUPTS);
    state->interrupted_calls += interrupts;
    state->swap = (swapped_mask){true, state->mask, mask & ~UNBLOCKABLE_SIGNALS};
    change_mask(self, SIG_SETMASK, &mask, NULL);
    return interrupts;
}

void swap_mask_back(thread *self) {
    signal_state *const state = signal_state_of(self);
    if (state->swap.is_on) {
        state->swap.is_on = false;
        change_mask(self, SIG_SETMASK, &state->swap.usual, NULL);
    }
}

int raise_signal(thread *self, const siginfo_t *details) {
    signal_state *const state = signal_state_of(self);
    const int saved = errno;
    state->invites = true;
    const long result = raise_really(self, details);
    state->invites = false;
    kernel_changed();
    let_sanitizer_deliver(self);
    errno = saved;
    return (int)-result;
}

lent_signal lend_signal(thread *self) {
    const signal_set unseen = self != NULL ? blocked_unseen(self) : 0;
    thread *const owner = unseen != 0 && (held_signals(self) & unseen) != 0 ? self : NULL;
    siginfo_t details;
    if (unseen == 0 || !take_held_signal(owner, unseen, &details)) {
        return (lent_signal){0};
    }
    KERNEL(rt_sigprocmask, SIG_BLOCK, &unseen, NULL, sizeof unseen);
    raise_really(self, &details);
    return (lent_signal){self, owner};
}

void take_back_signal(const lent_signal *lent) {
    if (lent->borrower != NULL) {
        const signal_set unseen = blocked_unseen(lent->borrower);
        siginfo_t details;
        if (KERNEL(rt_sigtimedwait, &unseen, &details, &(struct timespec){0}, sizeof unseen) > 0) {
            keep_signal(lent->owner, &details);
        }
        KERNEL(rt_sigprocmask, SIG_UNBLOCK, &unseen, NULL, sizeof unseen);
    }
}

void forget_interrupted_call(const thread *self) { signal_state_of(self)->interrupted_calls--; }
