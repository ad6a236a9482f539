#include "harness/rules/sync/fixture/fixture.h"

static lc_call_result acquire(void *semaphore) { return sync_adapter()->acquire(semaphore); }

static lc_call_result acquire_briefly(void *semaphore) {
    return sync_adapter()->acquire_within(semaphore, lc_short_time());
}

static void take_permits(void *semaphore, unsigned permits, const char *expected) {
    lc_expect(expected);
    for (unsigned i = 0; i < permits; i++) {
        caller_check(expected, "acquire", acquire(semaphore), LC_CALL_DONE);
    }
    lc_expect(NULL);
}

static void give_permits(void *semaphore, unsigned permits) {
    for (unsigned i = 0; i < permits; i++) {
        sync_adapter()->release(semaphore);
    }
}

/* Counts by taking them all, and then seeing that one more acquire has to wait. */
static void check_permits(void *semaphore, unsigned permits) {
    take_permits(semaphore, permits, "an acquire that gave up took no permit with it");
    caller *const extra = sync_hold(acquire, semaphore);
    caller_reach(extra, CALLER_BLOCKED);
    LC_CHECK(!caller_returned(extra), "an acquire that gave up added no permit",
             "%u could be taken, and then one more", permits);
    give_permits(semaphore, 1);
    caller_await(extra, "a release wakes a waiter");
    caller_finish(extra);
    give_permits(semaphore, permits);
}

/* With every permit taken, one waiter gives up, perhaps just as a permit comes back. */
static void give_up(bool by_interrupt) {
    const unsigned permits = lc_shape("permits", 1, 3);
    const unsigned release = lc_variant("release", "afterwards|just-before|just-after");
    const bool has_rival = lc_shape("rivals", 0, 1) == 1;
    void *const semaphore =
        caller_made(sync_adapter()->create_semaphore(permits), "create_semaphore");
    take_permits(semaphore, permits, "a new semaphore has its permits");

    caller *const quitter = sync_hold(by_interrupt ? acquire : acquire_briefly, semaphore);
    caller *const rival = has_rival ? sync_hold(acquire, semaphore) : NULL;
    const caller_moment moment = by_interrupt ? caller_any_moment() : CALLER_RACING;
    caller_reach(quitter, moment);
    if (has_rival) {
        caller_reach(rival, moment);
    }
    if (!by_interrupt && release != 0) {
        lc_sleep(lc_short_time());
    }
    give_permits(semaphore, release == 1);
    if (by_interrupt) {
        caller_interrupt(quitter, CALLER_NOT_YET_IN);
    }
    give_permits(semaphore, release == 2);

    const char *const expected = "a waiting acquire gives up when interrupted or out of time";
    const lc_call_result result = caller_await(quitter, expected);
    if (result != LC_CALL_DONE || release == 0) {
        caller_check(expected, "acquire", result,
                     by_interrupt ? LC_CALL_INTERRUPTED : LC_CALL_TIMED_OUT);
        lc_exercised();
    }
    give_permits(semaphore, result == LC_CALL_DONE || release == 0);
    if (has_rival) {
        const char *const passed_on = "a permit that one waiter did not take goes to the other";
        caller_check(passed_on, "acquire", caller_await(rival, passed_on), LC_CALL_DONE);
        caller_finish(rival);
        give_permits(semaphore, 1);
    }
    give_permits(semaphore, permits - 1);
    check_permits(semaphore, permits);
    caller_finish(quitter);
    sync_adapter()->destroy_semaphore(semaphore);
}

static void interrupted(void) { give_up(true); }
static void timed_out(void) { give_up(false); }

LC_RULE(.id = "sync.permits-conserved", .level = LC_PROMISED,
        .statement = "An acquire that is interrupted or times out changes no count of permits.",
        .source = "JCiP 8.3.3",
        .reason = "Each lost permit lowers the bound until everything blocks; each extra one "
                  "raises it until it bounds nothing.",
        .mend = "Change the count only on the path that returns success, and release only after "
                "an acquire that succeeded.",
        .needs = {.operations = "acquire interrupt|acquire_within"},
        .scenarios = {{"interrupted", interrupted, .needs = {.operations = "interrupt"}},
                      {"timed-out", timed_out, .needs = {.operations = "acquire_within"}}});
