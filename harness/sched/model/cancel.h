/*
 * pthread_cancel. Under control a request waits for its thread's turn, and that thread then hands
 * it to libc. So every cancellation point of libc's own works, whether or not it is modelled.
 */
#ifndef HARNESS_SCHED_MODEL_CANCEL_H
#define HARNESS_SCHED_MODEL_CANCEL_H

#include "harness/sched/turns/turn.h"

extern const interrupter cancel_interrupter;

void cancel_prepare(void);
void cancel_add_thread(const thread *added);
int thread_cancel(pthread_t handle, const void *site);
int cancel_set_state(int state, int *before);
int cancel_set_type(int type, int *before);
/* For a thread that has begun to end. */
void cancel_disable(const thread *self);

/* Leaves the thread if it has been cancelled. */
void cancellation_point(thread *self);
/*
 * Around a system call that is a cancellation point. Before glibc 2.41, a request that arrives
 * during one may act after the call took effect, and what it opened or read is then lost.
 */
void cancel_before_call(thread *self);
void cancel_after_call(thread *self);

/* From glibc 2.41 and Linux 6.11 it is answered in user space, where no request acts. */
bool getrandom_is_cancellation_point(void);

/* Whether libc would act on a request in the system call of its own that was trapped at `site`. */
bool libc_would_cancel(const thread *self, const void *site);
/* Has a new thread find out where newer versions of libc make such calls. */
void cancel_study_libc(void);

#endif
