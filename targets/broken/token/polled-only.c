/*
 * @summary Looks at the token before it blocks, and no cancel wakes it afterwards.
 * @breaks token.sees-interrupt
 * @sources reference/src
 */
#include "adapters/reference/kit/token.h"

static lc_call_result sleep_under(void *token, int64_t duration_ns) {
    return is_cancelled(token) ? LC_CALL_CANCELLED : sleep_for(duration_ns);
}

LC_TOKEN_ADAPTER(.name = "broken/token/polled-only", REFERENCE_TOKEN, .sleep = sleep_under,
                 REFERENCE_THREADS);
