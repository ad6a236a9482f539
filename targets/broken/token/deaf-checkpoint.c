/*
 * @summary Its checkpoint reads the token alone, so the pool's interrupt stops nothing.
 * @breaks token.sees-interrupt
 * @sources reference/src
 */
#include "adapters/reference/kit/token.h"

static lc_call_result checkpoint(void *token) {
    return is_cancelled(token) ? LC_CALL_CANCELLED : LC_CALL_DONE;
}

LC_TOKEN_ADAPTER(.name = "broken/token/deaf-checkpoint", REFERENCE_TOKEN, .checkpoint = checkpoint,
                 REFERENCE_THREADS);
