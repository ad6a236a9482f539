/*
 * What the target has asked to happen at each signal. Under control the kernel calls one handler
 * of ours, which runs the target's only on a thread that has the turn. In every lane that handler
 * stands in for the default action of a crash.
 */
#ifndef HARNESS_SCHED_MODEL_SIGNALS_ACTIONS_H
#define HARNESS_SCHED_MODEL_SIGNALS_ACTIONS_H

#include "harness/sched/model/signals/state.h"
#include "harness/sched/watch/probe.h"

/* Takes over the actions that the process has. */
void actions_install(void);
/* Has the kernel call `on_trap` at TRAP_SIGNAL, whatever the target asks for. */
void actions_keep_trap_signal(void (*on_trap)(int, siginfo_t *, void *));
/* Gives a child of the target the actions that the target asked for. */
void actions_give_back(void);
/* As rt_sigaction. Returns an error number. */
int change_action(int number, const kernel_action *wanted, kernel_action *before);

/* For `on_trap`, when the signal is no trap. */
void signal_arrives(int number, siginfo_t *details, void *context);

typedef enum signal_fate {
    SIGNAL_IS_DROPPED,
    SIGNAL_ACTS_ON_PROCESS, /* it ends or stops it, with no handler */
    SIGNAL_RESTARTS_CALLS,
    SIGNAL_ENDS_CALLS
} signal_fate;

signal_fate fate_of_signal(int number);

#endif
