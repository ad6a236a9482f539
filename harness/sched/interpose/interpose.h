/* The work behind the POSIX interposers, which C11's threads and the system calls share. */
#ifndef HARNESS_SCHED_INTERPOSE_INTERPOSE_H
#define HARNESS_SCHED_INTERPOSE_INTERPOSE_H

#include "harness/sched/core.h"

#include <errno.h>
#include <valgrind/helgrind.h>

#define MISUSE(...) \
    sched_stop(STOP_MISUSE, "locks and threads are used as POSIX allows", __VA_ARGS__)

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

/* For the insides of locks and atomics, which the interposers read without any order. */
static inline void hide_from_helgrind(const volatile void *object, size_t size) {
    VALGRIND_HG_DISABLE_CHECKING(object, size);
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

#endif
