/* The ways to ask a task to stop: a flag, a function, a signal and pthread_cancel. */
#ifndef HARNESS_RULES_TASK_REQUEST_H
#define HARNESS_RULES_TASK_REQUEST_H

#include "harness/rules/scenario.h"

#include <lastcall/task.h>

#include <pthread.h>

static inline const lc_task_adapter *task_adapter(void) { return lc_adapter(); }

/* Whether a signal is all there is, so that only a call that it interrupts can learn of it. */
bool request_is_bare_signal(void);
/* Whether lastcall can tell after a run that the request still stands. */
bool request_can_be_read(void);

void request_clear_flag(void);
/*
 * Installs a handler for the adapter's signal, unless the target has one. It is repeated, since a
 * task may put the default action back, and dying of the signal then is no fault of the task's.
 */
void request_catch_signal(void);
void request_send(pthread_t thread, void *state);
/* For a step watcher: whether the coming step reads the flag, and whether it will find it set. */
bool request_is_being_checked(void);
bool request_is_being_read(void);
/* On the task's thread, after the run. `cancellable` is the cancel state that the run left. */
bool request_stands(void *state, bool cancellable);

#endif
