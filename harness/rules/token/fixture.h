/* What the token rules share. */
#ifndef HARNESS_RULES_TOKEN_FIXTURE_H
#define HARNESS_RULES_TOKEN_FIXTURE_H

#include "harness/rules/thread/caller.h"

#include <lastcall/token.h>

static inline const lc_token_adapter *token_adapter(void) { return lc_adapter(); }

static inline caller *token_hold(caller_call call, void *argument) {
    return caller_hold(CALLER_THREADS(token_adapter()), call, argument);
}

/* A root if `parent` is NULL. */
void *token_create(void *parent);
/* Waits until the token says that it is cancelled, which need not be at once. */
void token_await_cancel(void *token, const char *expected);
/* A caller_call that only the token or an interrupt should end. */
lc_call_result token_sleep_long(void *token);
/* Whether a checkpoint or a sleep was told to stop, by whichever result. */
bool token_says_stop(lc_call_result result);

#endif
