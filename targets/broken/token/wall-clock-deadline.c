/*
 * @summary Keeps its deadline on the wall clock, which anyone may set.
 * @breaks token.deadline-is-absolute
 * @fault clock-jump
 */
#define FLAG_CLOCK CLOCK_REALTIME
#include "broken/token/flag.h"

static int64_t remaining(void *token) {
    const int64_t left = ((flag *)token)->deadline_ns - flag_now(CLOCK_REALTIME);
    return left > 0 ? left : 0;
}

LC_TOKEN_ADAPTER(.name = "broken/token/wall-clock-deadline", FLAG_TIMED_TOKEN,
                 .remaining = remaining);
