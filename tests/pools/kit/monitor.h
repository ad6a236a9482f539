/* A mutex and one condition on the monotonic clock, for pools whose point lies elsewhere. */
#ifndef TESTS_POOLS_KIT_MONITOR_H
#define TESTS_POOLS_KIT_MONITOR_H

#include "deadline.h"

#include <errno.h>
#include <pthread.h>
#include <stdbool.h>

typedef struct monitor {
    pthread_mutex_t lock;
    pthread_cond_t changed;
} monitor;

static inline void monitor_init(monitor *guard) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&guard->changed, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&guard->lock, NULL);
}

static inline void monitor_destroy(monitor *guard) {
    pthread_cond_destroy(&guard->changed);
    pthread_mutex_destroy(&guard->lock);
}

static inline void monitor_enter(monitor *guard) { pthread_mutex_lock(&guard->lock); }
static inline void monitor_leave(monitor *guard) { pthread_mutex_unlock(&guard->lock); }
static inline void monitor_wake_all(monitor *guard) { pthread_cond_broadcast(&guard->changed); }

static inline void monitor_wait(monitor *guard) {
    pthread_cond_wait(&guard->changed, &guard->lock);
}

/* False once the deadline has passed. */
static inline bool monitor_wait_until(monitor *guard, const struct timespec *deadline) {
    return pthread_cond_timedwait(&guard->changed, &guard->lock, deadline) != ETIMEDOUT;
}

/* Sets a flag that the monitor guards, and tells every waiter. */
static inline void monitor_raise(monitor *guard, bool *flag) {
    monitor_enter(guard);
    *flag = true;
    monitor_wake_all(guard);
    monitor_leave(guard);
}

static inline void monitor_run_unlocked(monitor *guard, void (*call)(void *), void *argument) {
    monitor_leave(guard);
    call(argument);
    monitor_enter(guard);
}

#endif
