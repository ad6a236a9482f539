#include "harness/rules/token/fixture/fixture.h"

static lc_call_result pass_checkpoint(void *token) { return token_adapter()->checkpoint(token); }

static void checkpoint(bool by_interrupt) {
    const lc_token_adapter *const target = token_adapter();
    const char *const expected = by_interrupt ? "a checkpoint honours the thread's interrupt"
                                              : "a checkpoint honours its token";
    void *const token = token_create(NULL);
    caller_check("a checkpoint passes while nothing is cancelled", "checkpoint",
                 pass_checkpoint(token), LC_CALL_DONE);
    caller *const worker = token_hold(pass_checkpoint, token);
    if (by_interrupt) {
        caller_interrupt(worker, CALLER_NOT_YET_IN);
    } else {
        target->cancel(token, 1);
        token_await_cancel(token, "cancel cancels the token");
    }
    const lc_call_result result = caller_await(worker, "a checkpoint does not block");
    LC_CHECK(token_says_stop(result), expected, "it returned %s", caller_result_name(result));
    lc_exercised();
    caller_finish(worker);
    target->destroy(token);
}

static void blocked_call(bool by_interrupt) {
    const lc_token_adapter *const target = token_adapter();
    const char *const expected = by_interrupt
                                     ? "a call blocked under a token answers an interrupt"
                                     : "a blocked call returns when its token is cancelled";
    void *const root = token_create(NULL);
    const bool nested = target->create_child != NULL && lc_shape("depth", 0, 1) == 1;
    void *const token = nested ? token_create(root) : root;
    const unsigned count = by_interrupt ? 1 : lc_shape("sleepers", 1, 2);
    const caller_moment moment = caller_any_moment();
    caller *sleepers[2];
    for (unsigned i = 0; i < count; i++) {
        sleepers[i] = token_hold(token_sleep_long, token);
        caller_reach(sleepers[i], moment);
        if (by_interrupt) {
            caller_interrupt(sleepers[i], CALLER_NOT_YET_IN);
        }
    }
    if (!by_interrupt) {
        target->cancel(root, 1);
    }
    for (unsigned i = 0; i < count; i++) {
        const lc_call_result result = caller_await(sleepers[i], expected);
        if (!caller_outslept(sleepers[i])) {
            LC_CHECK(token_says_stop(result) && sleepers[i]->took_ns < lc_long_time() / 2, expected,
                     "it returned %s after %d s", caller_result_name(result),
                     (int)(sleepers[i]->took_ns / LC_SECONDS));
            lc_exercised();
        }
        caller_finish(sleepers[i]);
    }
    if (nested) {
        target->destroy(token);
    }
    target->destroy(root);
}

static void interrupted_checkpoint(void) { checkpoint(true); }
static void cancelled_checkpoint(void) { checkpoint(false); }
static void interrupted_sleep(void) { blocked_call(true); }
static void cancelled_sleep(void) { blocked_call(false); }

static void generated(void) { token_check_history("checkpoint sleep"); }

LC_RULE(.id = "token.sees-interrupt", .level = LC_PROMISED,
        .statement =
            "Checkpoints and blocked calls honour both the token and the thread's interrupt.",
        .source = "Ops",
        .reason = "With two ways to ask for a stop, code that hears only one of them ignores "
                  "either its caller or its pool.",
        .mend =
            "Read the interrupt status in the checkpoint, and register each wait with the token "
            "so that cancel wakes it.",
        .needs = {.operations = "checkpoint|sleep", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {
            {"cancelled-checkpoint", cancelled_checkpoint, .needs = {.operations = "checkpoint"},
             .effort = 10},
            {"interrupted-checkpoint", interrupted_checkpoint,
             .needs = {.operations = "checkpoint interrupt"}, .effort = 10},
            {"cancelled-sleep", cancelled_sleep, .needs = {.operations = "sleep"}},
            {"interrupted-sleep", interrupted_sleep, .needs = {.operations = "sleep interrupt"}},
            LC_GENERATED(generated, .effort = 60)});
