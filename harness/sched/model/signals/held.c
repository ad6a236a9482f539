#include "harness/sched/model/signals/held.h"

enum { MAX_HELD = 4096, FREE = 0, BEING_FILLED = -1, OF_PROCESS = -2 };

typedef struct held_signal {
    atomic_int owner; /* one more than a thread's slot, or one of the above */
    uint64_t ticket;
    siginfo_t details;
} held_signal;

static held_signal held[MAX_HELD];
static atomic_uint held_used;
static _Atomic uint64_t next_ticket;

static int key_of(const thread *owner) { return owner != NULL ? (int)owner->slot + 1 : OF_PROCESS; }

signal_set held_signals(const thread *owner) {
    signal_set found = 0;
    for (unsigned i = 0; i < held_used; i++) {
        found |= held[i].owner == key_of(owner) ? bit_of(held[i].details.si_signo) : 0;
    }
    return found;
}

static held_signal *claim_entry(void) {
    for (unsigned i = 0; i < MAX_HELD; i++) {
        int owner = FREE;
        if (atomic_compare_exchange_strong(&held[i].owner, &owner, BEING_FILLED)) {
            unsigned used = held_used;
            while (used <= i && !atomic_compare_exchange_weak(&held_used, &used, i + 1)) {
            }
            return &held[i];
        }
    }
    refuse_call("a queue of over 4,096 signals for threads that have not run");
}

void keep_signal(const thread *owner, const siginfo_t *details) {
    const bool is_queued = details->si_signo >= __SIGRTMIN || details->si_code == SI_TIMER;
    if (is_queued || (held_signals(owner) & bit_of(details->si_signo)) == 0) {
        held_signal *const entry = claim_entry();
        entry->ticket = next_ticket++;
        entry->details = *details;
        entry->owner = key_of(owner);
    }
}

void hold_signal(thread *owner, const siginfo_t *details) {
    keep_signal(owner, details);
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (owner == NULL || owner == sched.live[i]) {
            set_interruption(sched.live[i], BY_SIGNAL, true);
        }
    }
    kernel_changed();
}

bool take_held_signal(const thread *owner, signal_set among, siginfo_t *details) {
    held_signal *oldest = NULL;
    for (held_signal *each = held; each < held + held_used; each++) {
        if (each->owner == key_of(owner) && (among & bit_of(each->details.si_signo)) != 0 &&
            (oldest == NULL || each->ticket < oldest->ticket)) {
            oldest = each;
        }
    }
    if (oldest != NULL) {
        *details = oldest->details;
        oldest->owner = FREE;
    }
    return oldest != NULL;
}

/* Any thread may send details of its own making, if it names itself as the process. */
int leave_with_kernel(const siginfo_t *details) {
    const long result = timers_of_signals.queued_apart(details)
                            ? 0
                            : KERNEL(rt_sigqueueinfo, KERNEL(gettid), details->si_signo, details);
    kernel_changed();
    return (int)-result;
}

void pass_on_process_signals(void) {
    signal_set untaken = held_signals(NULL);
    /* First to the threads that have been woken already. */
    for (unsigned i = 0; untaken != 0 && i < 2 * sched.live_count; i++) {
        thread *const each = sched.live[i < sched.live_count ? i : i - sched.live_count];
        const signal_set mask = signal_state_of(each)->mask;
        if ((untaken & ~mask) != 0 &&
            (i >= sched.live_count || has_interruption(each, BY_SIGNAL))) {
            set_interruption(each, BY_SIGNAL, true);
            untaken &= mask;
        }
    }
    siginfo_t details;
    while (untaken != 0 && take_held_signal(NULL, for_the_kernel(untaken), &details)) {
        leave_with_kernel(&details);
    }
}

void drop_held_signals(int number) {
    for (held_signal *each = held; each < held + held_used; each++) {
        if (each->owner != BEING_FILLED && each->details.si_signo == number) {
            each->owner = FREE;
        }
    }
}
