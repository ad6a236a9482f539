/*
 * @summary Sets the flag and then the reason, so a reader can see a cancel without one.
 * @breaks token.first-reason-wins
 */
#include "broken/token/flag.h"

static void cancel(void *token, int reason) {
    flag *const self = token;
    if (!atomic_exchange(&self->cancelled, true)) {
        self->reason = reason;
    }
}

static int reason_of(void *token) { return ((flag *)token)->reason; }

LC_TOKEN_ADAPTER(.name = "broken/token/flag-before-reason", .create = flag_create, .cancel = cancel,
                 .is_cancelled = flag_is_set, .destroy = free, .reason = reason_of);
