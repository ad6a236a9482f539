/* The work behind the POSIX interposers, which C11's threads and the system calls share. */
#ifndef HARNESS_SCHED_ENTRY_INTERPOSE_H
#define HARNESS_SCHED_ENTRY_INTERPOSE_H

#include "harness/sched/model/accesses.h"
#include "harness/sched/model/detectors.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/search/contention.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/heap.h"
#include "harness/sched/watch/misuse.h"

#include <errno.h>

/* Sets errno and gives what a failed system call returns. */
static inline int fail_with(int error) {
    errno = error;
    return -1;
}

/* The calling thread, or NULL unless the target's own code made the call. */
static inline thread *thread_in_target(const void *site) {
    thread *const self = managed_thread();
    return self != NULL && is_target_code(site) ? self : NULL;
}

/* Where a time is NULL, there is no timeout. */
int mutex_lock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until,
               const void *site);
int mutex_try_lock(pthread_mutex_t *mutex, const void *site);
int mutex_unlock(pthread_mutex_t *mutex, const void *site);
int mutex_destroy(pthread_mutex_t *mutex, const void *site);
/* Gives a mutex up within a step that has been taken. */
int mutex_release(thread *self, pthread_mutex_t *mutex);

clockid_t cond_clock(const pthread_cond_t *cond);
int cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
              const struct timespec *until, const void *site);
int cond_wake(pthread_cond_t *cond, bool all, const void *site);
int cond_destroy(pthread_cond_t *cond, const void *site);

void run_once(pthread_once_t *once, void (*initialise)(void), const void *site);

int thread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*body)(void *),
                  void *argument, const void *site);
int thread_join(pthread_t handle, void **result, clockid_t clock, const struct timespec *until,
                const void *site);
int thread_detach(pthread_t handle, const void *site);
void thread_yield(const void *site);

/* Returns an error number, like clock_nanosleep. */
int sleep_on(clockid_t clock, int flags, const struct timespec *time, struct timespec *left,
             const char *name, const void *site);
int read_clock(clockid_t clock, struct timespec *time, const void *site);

/* These return what the system call would. */
long futex_call(thread *self, const long *arguments, const void *site);
int signal_thread(thread *self, thread *receiver, int number, const void *site);
ssize_t fill_with_entropy(void *buffer, size_t size);

/* For waits under another signal mask. True if lifting the usual one let a handler run. */
bool signal_mask_swap(thread *self, const sigset_t *mask, sigset_t *usual);

extern const interrupter signal_interrupter, cancel_interrupter;
extern const timer_source alarm_source, timerfd_source;

void signals_add_thread(const thread *added, const thread *parent);
/* The call that a handler interrupted succeeds in part, so its caller sees no EINTR. */
void forget_interrupted_call(const thread *self);
/* Sends a signal to the process, on behalf of no thread. */
void signal_from_kernel(int number);
void cancel_add_thread(const thread *added);
void cancel_disable(const thread *self);
bool cancel_is_due(const thread *self);
/* Leaves the thread if it has been cancelled. */
void cancellation_point(thread *self);
void entropy_begin(void);
int64_t descriptors_held(void);

void threads_prepare(bool owns_memory);
/* Makes the calling thread the first. */
thread *thread_adopt(const char *name);
/* Fills in a stack of ours, unless the caller's attributes need their own. Returns its slot, or -1.
 */
int lend_stack(const pthread_attr_t *wanted, pthread_attr_t *lent);
void threads_reap_detached(unsigned keep);
int64_t threads_held(void);

#endif
