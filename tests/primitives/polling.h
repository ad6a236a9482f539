/* Threads whose interrupt is an atomic flag that wakes nothing, so every wait polls. */
#ifndef TESTS_PRIMITIVES_POLLING_H
#define TESTS_PRIMITIVES_POLLING_H

#include <lastcall/blocking.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

typedef struct polled {
    pthread_t id;
    lc_thread_body body;
    void *argument;
    atomic_bool interrupted, ended;
} polled;

static _Thread_local polled *current;

static inline void *run_polled(void *thread) {
    current = thread;
    current->body(current->argument);
    current->ended = true;
    return NULL;
}

static inline void *start_thread(lc_thread_body body, void *argument) {
    polled *const thread = calloc(1, sizeof *thread);
    if (thread != NULL) {
        thread->body = body;
        thread->argument = argument;
        if (pthread_create(&thread->id, NULL, run_polled, thread) == 0) {
            return thread;
        }
    }
    free(thread);
    return NULL;
}

static inline void interrupt(void *thread) { ((polled *)thread)->interrupted = true; }

static inline void finish_thread(void *thread) {
    pthread_join(((polled *)thread)->id, NULL);
    free(thread);
}

#define POLLED_THREADS \
    .start_thread = start_thread, .interrupt = interrupt, .finish_thread = finish_thread

static inline bool clear_interrupt(void) {
    return current != NULL && atomic_exchange(&current->interrupted, false);
}

static inline int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * INT64_C(1000000000) + time.tv_nsec;
}

/* Calls `attempt` every 10 ms until it succeeds. A negative timeout never runs out. */
static inline lc_call_result poll_until(bool (*attempt)(void *), void *argument,
                                        int64_t timeout_ns) {
    const int64_t began = now();
    while (!attempt(argument)) {
        if (clear_interrupt()) {
            return LC_CALL_INTERRUPTED;
        }
        if (timeout_ns >= 0 && now() - began >= timeout_ns) {
            return LC_CALL_TIMED_OUT;
        }
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    return LC_CALL_DONE;
}

#endif
