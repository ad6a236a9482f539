/* What the parts of the signals' model share. */
#ifndef HARNESS_SCHED_MODEL_SIGNALS_STATE_H
#define HARNESS_SCHED_MODEL_SIGNALS_STATE_H

#include "harness/sched/model/kernel.h"

#include <signal.h>

/* As the kernel has it: a bit for each signal. */
typedef uint64_t signal_set;

/* The kernel reports a trapped system call by this one, so it must never be blocked in fact. */
#define TRAP_SIGNAL SIGSYS
#define EVERY_SIGNAL UINT64_MAX
#define UNBLOCKABLE_SIGNALS (bit_of(SIGKILL) | bit_of(SIGSTOP))

typedef struct swapped_mask {
    bool is_on;
    signal_set usual;
    signal_set temporary;
} swapped_mask;

typedef struct signal_state {
    signal_set mask;    /* as the target set it */
    signal_set awaited; /* by sigwait and its kin */
    swapped_mask swap;
    bool invites;               /* the model is lifting the mask, so handlers may run */
    bool handler_acted;         /* a handler has taken a step on this thread */
    unsigned interrupted_calls; /* that a handler made fail with EINTR */
} signal_state;

signal_state *signal_state_of(const thread *owner);

static inline signal_set bit_of(int number) { return UINT64_C(1) << (number - 1); }

static inline signal_set signals_in(const sigset_t *set) { return *(const signal_set *)set; }

/* glibc keeps the two below SIGRTMIN, and its functions refuse them. */
static inline bool is_libcs_signal(int number) {
    return number == __SIGRTMIN || number == __SIGRTMIN + 1;
}

static inline signal_set for_the_kernel(signal_set mask) {
    return sched.traps_calls ? mask & ~bit_of(TRAP_SIGNAL) : mask;
}

/* What timers want to know of their signals, and do for them. */
typedef struct timer_hooks {
    /* A handler, sigwait or a signalfd is about to get this signal. */
    void (*taken)(siginfo_t *details);
    /* The kernel may have discarded this signal while it was ignored. */
    void (*was_ignored)(int number);
    /* For a blocked signal that is to be sent. True if its timer has queued it instead. */
    bool (*queued_apart)(const siginfo_t *details);
} timer_hooks;

extern timer_hooks timers_of_signals;

#endif
