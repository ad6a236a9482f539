#include "harness/rules/token/fixture.h"

void *token_create(void *parent) {
    const lc_token_adapter *const target = token_adapter();
    return parent != NULL ? caller_made(target->create_child(parent), "create_child")
                          : caller_made(target->create(), "create");
}

void token_await_cancel(void *token, const char *expected) {
    lc_expect(expected);
    for (int64_t pause = LC_MS / 10; !token_adapter()->is_cancelled(token); pause *= 2) {
        LC_CHECK(pause < 60 * LC_SECONDS || !lc_time_is_exact(), expected,
                 "a minute later it was still not cancelled");
        pause = pause < lc_long_time() ? pause : lc_long_time();
        lc_sleep(pause);
    }
    lc_expect(NULL);
}

lc_call_result token_sleep_long(void *token) {
    return token_adapter()->sleep(token, lc_long_time());
}

bool token_says_stop(lc_call_result result) {
    return result == LC_CALL_CANCELLED || result == LC_CALL_INTERRUPTED ||
           result == LC_CALL_TIMED_OUT;
}
