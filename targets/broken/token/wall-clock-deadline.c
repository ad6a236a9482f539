/*
 * @summary Keeps its deadline on the wall clock, which anyone may set.
 * @breaks token.deadline-is-absolute
 * @fault clock-jump
 */
#include "broken/token/flag.h"

static void *create_timed(void *parent, int64_t timeout_ns) {
    (void)parent;
    return flag_create_timed(CLOCK_REALTIME, timeout_ns);
}

static bool is_cancelled(void *token) { return flag_is_set_or_due(token, CLOCK_REALTIME); }

static int64_t remaining(void *token) {
    const int64_t left = ((flag *)token)->deadline_ns - flag_now(CLOCK_REALTIME);
    return left > 0 ? left : 0;
}

LC_TOKEN_ADAPTER(.name = "broken/token/wall-clock-deadline", .create = flag_create,
                 .cancel = flag_set, .is_cancelled = is_cancelled, .destroy = free,
                 .create_timed = create_timed, .remaining = remaining);
