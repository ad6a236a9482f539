/*
 * @summary Gives each wait the whole timeout again, so a retry loop never runs out of time.
 * @breaks token.deadline-is-absolute
 */
#include "broken/token/flag.h"

static void *create_timed(void *parent, int64_t timeout_ns) {
    (void)parent;
    return flag_create_timed(CLOCK_MONOTONIC, timeout_ns);
}

static bool is_cancelled(void *token) { return flag_is_set_or_due(token, CLOCK_MONOTONIC); }

static lc_call_result sleep_under(void *token, int64_t duration_ns) {
    flag *const self = token;
    const int64_t began = flag_now(CLOCK_MONOTONIC);
    if (self->timeout_ns != 0) {
        self->deadline_ns = began + self->timeout_ns;
    }
    while (!is_cancelled(self)) {
        if (flag_now(CLOCK_MONOTONIC) - began >= duration_ns) {
            return LC_CALL_DONE;
        }
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    return LC_CALL_CANCELLED;
}

LC_TOKEN_ADAPTER(.name = "broken/token/renewed-timeout", .create = flag_create, .cancel = flag_set,
                 .is_cancelled = is_cancelled, .destroy = free, .create_timed = create_timed,
                 .sleep = sleep_under);
