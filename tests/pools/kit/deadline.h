#ifndef TESTS_POOLS_KIT_DEADLINE_H
#define TESTS_POOLS_KIT_DEADLINE_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SECOND INT64_C(1000000000)

/* Takes any timeout, negative and huge ones too. */
static inline struct timespec deadline_after(clockid_t clock, int64_t timeout_ns) {
    struct timespec deadline;
    clock_gettime(clock, &deadline);
    if (timeout_ns > 0) {
        const int64_t ns = deadline.tv_nsec + timeout_ns % NS_PER_SECOND;
        deadline.tv_sec += timeout_ns / NS_PER_SECOND + ns / NS_PER_SECOND;
        deadline.tv_nsec = ns % NS_PER_SECOND;
    }
    return deadline;
}

static inline bool deadline_passed(clockid_t clock, const struct timespec *deadline) {
    const struct timespec now = deadline_after(clock, 0);
    return now.tv_sec != deadline->tv_sec ? now.tv_sec > deadline->tv_sec
                                          : now.tv_nsec >= deadline->tv_nsec;
}

#endif
