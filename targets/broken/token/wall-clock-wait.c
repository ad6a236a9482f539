/*
 * @summary Keeps a monotonic deadline, but waits for it on the wall clock, which may be set back.
 * @breaks token.deadline-is-absolute
 * @fault clock-jump
 */
#include "broken/token/flag.h"

static lc_call_result sleep_under(void *token, int64_t duration_ns) {
    const int64_t end = flag_now(CLOCK_MONOTONIC) + duration_ns;
    while (!flag_is_set_or_due(token)) {
        if (flag_now(CLOCK_MONOTONIC) >= end) {
            return LC_CALL_DONE;
        }
        const int64_t next_look = flag_now(CLOCK_REALTIME) + FLAG_POLL_NS;
        const struct timespec until = {next_look / FLAG_SECOND, next_look % FLAG_SECOND};
        clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &until, NULL);
    }
    return LC_CALL_CANCELLED;
}

LC_TOKEN_ADAPTER(.name = "broken/token/wall-clock-wait", FLAG_TIMED_TOKEN, .sleep = sleep_under);
