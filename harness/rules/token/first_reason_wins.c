#include "harness/rules/token/fixture/fixture.h"

enum { MOST_CANCELLERS = 3, LOOKS = 3 };

typedef struct witness {
    void *token;
    int own_reason;  /* it cancels first, unless this is 0 */
    int most_reason; /* the reasons in use are from 1 to this */
    int seen;        /* 0 until it sees the cancel */
} witness;

static void look(witness *self) {
    const lc_token_adapter *const target = token_adapter();
    if (!target->is_cancelled(self->token)) {
        LC_CHECK(self->seen == 0, "a cancelled token stays cancelled",
                 "a later look found it live");
        return;
    }
    const int reason = target->reason != NULL ? target->reason(self->token) : 1;
    LC_CHECK(reason >= 1 && reason <= self->most_reason, "whoever sees a cancel sees its reason",
             "the cancelled token had the reason %d, which nobody had given", reason);
    LC_CHECK(self->seen == 0 || self->seen == reason, "the first reason stays",
             "it changed from %d to %d", self->seen, reason);
    self->seen = reason;
}

static lc_call_result cancel_and_look(void *argument) {
    witness *const self = argument;
    if (self->own_reason != 0) {
        token_adapter()->cancel(self->token, self->own_reason);
    }
    for (int i = 0; i < LOOKS; i++) {
        look(self);
        lc_step();
    }
    return LC_CALL_DONE;
}

static void cancelled_twice(void) {
    const lc_token_adapter *const target = token_adapter();
    witness only = {.token = token_create(NULL), .most_reason = 2};
    LC_CHECK(!target->is_cancelled(only.token), "a new token is live", "it was cancelled");
    target->cancel(only.token, 1);
    token_await_cancel(only.token, "cancel cancels the token");
    look(&only);
    if (target->checkpoint != NULL) {
        target->checkpoint(only.token);
        look(&only);
    }
    target->cancel(only.token, 2);
    look(&only);
    LC_CHECK(only.seen == 1, "the token has the reason it was given", "it had %d for 1", only.seen);
    lc_exercised();
    target->destroy(only.token);
}

static void racing_cancels(void) {
    const int cancellers = (int)lc_shape("cancellers", 1, MOST_CANCELLERS);
    witness last = {.token = token_create(NULL), .most_reason = cancellers};
    witness *const witnesses = lc_new(sizeof *witnesses * (MOST_CANCELLERS + 1));
    caller *callers[MOST_CANCELLERS + 1];
    for (int i = 0; i <= cancellers; i++) {
        witnesses[i] = (witness){.token = last.token, .own_reason = i, .most_reason = cancellers};
        callers[i] = token_hold(cancel_and_look, &witnesses[i]);
    }
    for (int i = 0; i <= cancellers; i++) {
        caller_allow(callers[i]);
    }
    for (int i = 0; i <= cancellers; i++) {
        caller_await(callers[i], "cancelling a token and looking at it do not block");
        caller_finish(callers[i]);
    }
    token_await_cancel(last.token, "cancel cancels the token");
    look(&last);
    for (int i = 0; i <= cancellers; i++) {
        LC_CHECK(witnesses[i].seen == 0 || witnesses[i].seen == last.seen,
                 "everyone sees the same reason", "one thread saw %d and another %d",
                 witnesses[i].seen, last.seen);
    }
    lc_exercised();
    token_adapter()->destroy(last.token);
}

static void generated(void) { token_check_history("cancel"); }

LC_RULE(.id = "token.first-reason-wins", .level = LC_PROMISED,
        .statement = "A cancel lasts, and whoever sees it sees the reason of the first one.",
        .source = "Ops",
        .reason = "The reason decides whether work is retried, reported or dropped. A missing or "
                  "changing one turns a clean shutdown into an error.",
        .mend = "Make the reason the flag, and set it once: under a lock, or by compare-and-swap.",
        .scenarios = {
            {"cancelled-twice", cancelled_twice, .effort = 10},
            {"racing-cancels", racing_cancels, .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 200},
            LC_GENERATED(generated, .needs = {.no_limits = LC_OWNER_THREAD_ONLY}, .effort = 50)});
