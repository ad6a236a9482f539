/* A correct token of atomics, with a deadline and no children. Twins add to it. */
#ifndef BROKEN_TOKEN_FLAG_H
#define BROKEN_TOKEN_FLAG_H

#include <lastcall/token.h>

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#ifndef FLAG_CLOCK
#define FLAG_CLOCK CLOCK_MONOTONIC
#endif

#define FLAG_SECOND INT64_C(1000000000)
#define FLAG_POLL_NS (FLAG_SECOND / 100)

typedef struct flag {
    atomic_bool cancelled;
    atomic_int reason;
    _Atomic int64_t deadline_ns; /* 0 if it has none */
    int64_t timeout_ns;
} flag;

static inline void *flag_create(void) { return calloc(1, sizeof(flag)); }
static inline bool flag_is_set(void *token) { return ((flag *)token)->cancelled; }

static inline void flag_set(void *token, int reason) {
    flag *const self = token;
    int none = 0;
    atomic_compare_exchange_strong(&self->reason, &none, reason);
    self->cancelled = true;
}

static inline int64_t flag_now(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * FLAG_SECOND + now.tv_nsec;
}

static inline void *flag_create_timed(void *parent, int64_t timeout_ns) {
    (void)parent;
    flag *const self = flag_create();
    if (self != NULL) {
        self->timeout_ns = timeout_ns;
        self->deadline_ns = flag_now(FLAG_CLOCK) + timeout_ns;
    }
    return self;
}

static inline bool flag_is_set_or_due(void *token) {
    flag *const self = token;
    if (self->deadline_ns != 0 && flag_now(FLAG_CLOCK) >= self->deadline_ns) {
        flag_set(self, -1);
    }
    return self->cancelled;
}

#define FLAG_TIMED_TOKEN                                                           \
    .create = flag_create, .cancel = flag_set, .is_cancelled = flag_is_set_or_due, \
    .destroy = free, .create_timed = flag_create_timed

#endif
