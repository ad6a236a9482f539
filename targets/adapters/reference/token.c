/*
 * @summary The reference library's cancellation tokens and deadlines.
 * @sources reference/src
 */
#include "adapters/reference/kit/token.h"

#include <stdlib.h>

static int reason_of(void *token) { return lcr_token_reason(token); }
static void *create_child(void *parent) { return lcr_token_create(parent, LCR_NEVER); }

static void *create_timed(void *parent, int64_t timeout_ns) {
    return lcr_token_create(parent, lcr_deadline_after(timeout_ns));
}

static int64_t remaining(void *token) { return lcr_deadline_remaining(lcr_token_deadline(token)); }
static lc_call_result checkpoint(void *token) { return call_result(lcr_token_checkpoint(token)); }

static lc_call_result sleep_under(void *token, int64_t duration_ns) {
    lcr_token *const before = lcr_token_bind(token);
    const lc_call_result result = sleep_for(duration_ns);
    lcr_token_bind(before);
    return result;
}

static void *add_callback(void *token, lc_token_callback *callback) {
    lcr_stop_callback *const added = malloc(sizeof *added);
    if (added != NULL) {
        *added = (lcr_stop_callback){.run = lc_token_callback_run, .argument = callback};
        lcr_token_add_callback(token, added);
    }
    return added;
}

static void remove_callback(void *token, void *added) {
    (void)token;
    lcr_token_remove_callback(added);
    free(added);
}

LC_TOKEN_ADAPTER(.name = "reference/token",
                 .promises = LC_TOKEN_REMOVAL_WAITS | LC_TOKEN_CALLBACKS_MAY_CALL, REFERENCE_TOKEN,
                 .reason = reason_of, .create_child = create_child, .create_timed = create_timed,
                 .remaining = remaining, .checkpoint = checkpoint, .sleep = sleep_under,
                 REFERENCE_THREADS, .add_callback = add_callback,
                 .remove_callback = remove_callback);
