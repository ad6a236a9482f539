/*
 * Masks, and the running of handlers. The kernel keeps each thread's mask and its blocked signals,
 * and decides the order of handlers. The model only picks the moment.
 */
#ifndef HARNESS_SCHED_MODEL_SIGNALS_DELIVERY_H
#define HARNESS_SCHED_MODEL_SIGNALS_DELIVERY_H

#include "harness/sched/model/signals/state.h"

extern const interrupter signal_interrupter;

void signals_add_thread(const thread *added, signal_set mask);
/* Gives the calling thread's real mask to the model. */
void signals_adopt_thread(const thread *self);
void signals_end_thread(const thread *self);

/* Runs the handlers of the signals that the thread got while it could not. */
void deliver_signals(thread *self);
/* As rt_sigprocmask. Returns an error number. Needs control, as do the rest. */
int change_mask(thread *self, int how, const signal_set *set, signal_set *before);
/* For a wait under another mask. True if lifting the usual one let a handler run. */
bool swap_mask(thread *self, signal_set mask);
void swap_mask_back(thread *self);
/* Sends a signal to the calling thread. Returns an error number. */
int raise_signal(thread *self, const siginfo_t *details);
/* Until the end of the block, the kernel also has the blocked signal that only the model holds. */
#define WITH_ALL_SIGNALS_IN_KERNEL(self) \
    __attribute__((cleanup(take_back_signal), unused)) const lent_signal lent_ = lend_signal(self)

typedef struct lent_signal {
    thread *borrower; /* NULL if there was none to lend */
    thread *owner;
} lent_signal;

lent_signal lend_signal(thread *self);
void take_back_signal(const lent_signal *lent);
/* As rt_sigpending. */
signal_set pending_signals(const thread *self);
/* The call that a handler interrupted has succeeded in part, so its caller sees no EINTR. */
void forget_interrupted_call(const thread *self);

#endif
