#include "harness/runner/common/clock.h"

#include <time.h>

enum { LONGEST_GAP_MS = 5 * CLOCK_TICK_MS };

uint64_t monotonic_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

uint64_t awake_ms(void) {
    static uint64_t last_call;
    static uint64_t awake = 1;
    const uint64_t now = monotonic_ms();
    awake += now - last_call < LONGEST_GAP_MS ? now - last_call : LONGEST_GAP_MS;
    last_call = now;
    return awake;
}
