#include "harness/rules/token/fixture/fixture.h"

enum { SLICES = 4 };

/* The deadline lies between `earliest` and `latest`, however slow the machine is. */
typedef struct timed_token {
    void *token;
    int64_t earliest, latest;
} timed_token;

static int64_t lifetime(void) { return SLICES * lc_short_time(); }

static int in_ms(int64_t ns) { return (int)(ns / LC_MS < INT32_MAX ? ns / LC_MS : INT32_MAX); }

static timed_token create_timed(void *parent, int64_t timeout_ns) {
    timed_token timed = {.earliest = lc_now() + timeout_ns - CALLER_CLOCK_SLACK};
    timed.token = caller_made(token_adapter()->create_timed(parent, timeout_ns), "create_timed");
    timed.latest = lc_now() + timeout_ns + CALLER_CLOCK_SLACK;
    return timed;
}

static void check_clock(const timed_token *timed, const char *expected) {
    const lc_token_adapter *const target = token_adapter();
    if (target->remaining != NULL) {
        const int64_t most = timed->latest - lc_now();
        const int64_t remaining = target->remaining(timed->token);
        const int64_t least = timed->earliest - lc_now();
        LC_CHECK(remaining >= 0, "the remaining time is never negative", "it was %lld ns",
                 (long long)remaining);
        LC_CHECK(remaining <= (most > 0 ? most : 0), expected,
                 "%d ms were said to remain, and at most %d did", in_ms(remaining),
                 in_ms(most > 0 ? most : 0));
        LC_CHECK(remaining >= least, expected, "%d ms were said to remain, and at least %d did",
                 in_ms(remaining), in_ms(least));
    }
    const bool cancelled = target->is_cancelled(timed->token);
    const int64_t early = timed->earliest - lc_now();
    LC_CHECK(!cancelled || early <= 0, expected, "the token expired %d ms early", in_ms(early));
}

static void watch_it_run_out(const timed_token *timed, const char *expected) {
    for (int i = 0; i <= SLICES; i++) {
        check_clock(timed, expected);
        lc_sleep(lc_short_time());
    }
    check_clock(timed, expected);
    token_await_cancel(timed->token, "a token is cancelled once its deadline has passed");
    lc_exercised();
}

static void runs_out(void) {
    const timed_token timed = create_timed(NULL, lifetime());
    watch_it_run_out(&timed, "a deadline stays where it was set, whatever the wall clock does");
    token_adapter()->destroy(timed.token);
}

static void within_parent(void) {
    const timed_token parent = create_timed(NULL, lifetime());
    timed_token child = parent;
    lc_sleep(lc_short_time());
    child.token = lc_variant("child", "untimed|with-a-later-deadline") == 0
                      ? token_create(parent.token)
                      : create_timed(parent.token, lc_long_time()).token;
    watch_it_run_out(&child, "a child has just the time that its parent has left");
    token_adapter()->destroy(child.token);
    token_adapter()->destroy(parent.token);
}

static void retries(void) {
    const char *const expected = "waits and retries under a token all end at its one deadline";
    const int64_t slice =
        lc_variant("waits", "many-short|one-long") == 0 ? lc_short_time() : lc_long_time();
    const timed_token timed = create_timed(NULL, lifetime());
    lc_call_result result = LC_CALL_DONE;
    lc_expect(expected);
    for (int i = 0; i < 3 * SLICES && result == LC_CALL_DONE; i++) {
        result = token_adapter()->sleep(timed.token, slice);
        const int64_t late = lc_now() - timed.latest;
        LC_CHECK(late <= lc_short_time() || !lc_time_is_exact(), expected,
                 "a wait returned %s, %d ms after the deadline", caller_result_name(result),
                 in_ms(late));
    }
    lc_expect(NULL);
    if (result != LC_CALL_DONE) {
        const int64_t early = timed.earliest - lc_now();
        LC_CHECK(early <= 0, expected, "a wait returned %s, %d ms before the deadline",
                 caller_result_name(result), in_ms(early));
        lc_exercised();
    }
    token_adapter()->destroy(timed.token);
}

/* Time is not exact after a jump, so lateness is judged by turns that the waiter let go by. */
static void waits_through_jump(void) {
    const char *const expected =
        "a wait ends at its token's deadline, whatever the wall clock does";
    const timed_token timed = create_timed(NULL, lifetime());
    caller *const waiter = token_hold(token_sleep_long, timed.token);
    caller_allow(waiter);
    for (int turn = 0; !caller_returned(waiter); turn++) {
        LC_CHECK(turn < 100, expected, "it was still waiting %d ms after the deadline",
                 in_ms(lc_now() - timed.latest));
        lc_sleep(lc_short_time());
        lc_settle();
    }
    lc_exercised();
    caller_finish(waiter);
    token_adapter()->destroy(timed.token);
}

static void generated(void) { token_check_history("create_timed"); }

LC_RULE(.id = "token.deadline-is-absolute", .level = LC_PROMISED,
        .statement = "The time to a deadline is never negative, never restarts, never exceeds the "
                     "parent's, and ignores jumps of the wall clock.",
        .source = "Ops",
        .reason = "A timeout that each retry renews bounds nothing, and one on the wall clock "
                  "fires early or hours late when the clock is set.",
        .mend = "Store one point on CLOCK_MONOTONIC, the earlier of its own and its parent's, and "
                "derive every timeout from it.",
        .needs = {.operations = "create_timed"},
        .scenarios = {
            {"runs-out", runs_out, .faults = "clock-jump", .effort = 25},
            {"within-parent", within_parent,
             .needs = {.operations = "create_child", .no_limits = LC_ONE_PER_PROCESS},
             .effort = 25},
            {"retries", retries, .needs = {.operations = "sleep"}, .faults = "clock-jump",
             .effort = 25},
            {"waits-through-jump", waits_through_jump,
             .needs = {.operations = "sleep", .no_limits = LC_OWNER_THREAD_ONLY, .control = true},
             .faults = "clock-jump", .effort = 25},
            LC_GENERATED(generated,
                         .needs = {.no_limits = LC_OWNER_THREAD_ONLY | LC_ONE_PER_PROCESS},
                         .effort = 40)});
