/*
 * @summary Gives each wait the whole timeout again, so a retry loop never runs out of time.
 * @breaks token.deadline-is-absolute
 */
#include "broken/token/flag.h"

static lc_call_result sleep_under(void *token, int64_t duration_ns) {
    flag *const self = token;
    const int64_t began = flag_now(CLOCK_MONOTONIC);
    if (self->timeout_ns != 0) {
        self->deadline_ns = began + self->timeout_ns;
    }
    while (!flag_is_set_or_due(self)) {
        if (flag_now(CLOCK_MONOTONIC) - began >= duration_ns) {
            return LC_CALL_DONE;
        }
        nanosleep(&(struct timespec){.tv_nsec = FLAG_POLL_NS}, NULL);
    }
    return LC_CALL_CANCELLED;
}

LC_TOKEN_ADAPTER(.name = "broken/token/renewed-timeout", FLAG_TIMED_TOKEN, .sleep = sleep_under);
