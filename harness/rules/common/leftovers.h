/* Waiting for a target's threads to be gone, for scenarios of any kind. */
#ifndef HARNESS_RULES_COMMON_LEFTOVERS_H
#define HARNESS_RULES_COMMON_LEFTOVERS_H

#include "harness/rules/scenario.h"

/* A detached thread may take its time to end, so only one that never does fails the rule. */
static inline void lc_await_no_threads(const char *expected) {
    if (lc_limited(LC_KEEPS_IDLE_THREADS)) {
        return;
    }
    lc_expect(expected);
    for (int64_t pause = LC_MS / 10; lc_target_threads() > 0; pause += pause / 2) {
        lc_sleep(pause);
    }
    lc_expect(NULL);
}

#endif
