/*
 * Signals that wait for their thread's turn, when it hands them to the kernel. An owner of NULL is
 * the process. Any thread may add one at any time, also in a handler.
 */
#ifndef HARNESS_SCHED_MODEL_SIGNALS_HELD_H
#define HARNESS_SCHED_MODEL_SIGNALS_HELD_H

#include "harness/sched/model/signals/state.h"

/* `keep_signal` is for one that its owner knows of, and so wakes nobody. */
void keep_signal(const thread *owner, const siginfo_t *details);
void hold_signal(thread *owner, const siginfo_t *details);
signal_set held_signals(const thread *owner);
/* Takes the oldest of those in the set. False if there is none. */
bool take_held_signal(const thread *owner, signal_set among, siginfo_t *details);
/* Wakes a thread for each of the process's, or leaves it with the kernel if all threads block it.
 */
void pass_on_process_signals(void);
/* Sends a signal to the process with these details. Returns an error number. */
int leave_with_kernel(const siginfo_t *details);
void drop_held_signals(int number);

#endif
