#include "harness/rules/future/fixture/fixture.h"

#define UNHARMED "a waiter that gives up changes nothing"

static void check_unharmed(lc_future_task *task) {
    lc_settle();
    future_release_task(task);
    future_get(task, UNHARMED);
    LC_CHECK(lc_count(&task->interrupts) == 0, UNHARMED, "the task was interrupted");
    lc_exercised();
}

static void times_out(void) {
    const char *const expected = "get_within times out while the task runs";
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_DEAF);
    const int64_t timeouts[] = {lc_short_time(), 0, -1, INT64_MIN};
    future_wait wait = {.task = task, .timed = true};
    wait.timeout_ns = timeouts[lc_variant("timeout", "short|zero|negative|INT64_MIN")];
    if (future_start(task) && future_make_firm(task)) {
        const int64_t began = lc_now();
        lc_expect(expected);
        const lc_call_result result = future_perform(&wait);
        lc_expect(NULL);
        caller_check(expected, "get_within", result, LC_CALL_TIMED_OUT);
        future_check_timing("get_within", wait.timeout_ns, lc_now() - began);
        check_unharmed(task);
    }
    future_close(trial);
}

static void zero_timeout_when_done(void) {
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_BRIEF);
    future_wait wait = {.task = task, .timed = true};
    wait.timeout_ns = -(int64_t)lc_variant("timeout", "zero|negative");
    if (future_submit(task)) {
        future_get(task, "get gives the task's outcome");
        const char *const expected = "a settled future gives its outcome, whatever the timeout";
        lc_expect(expected);
        future_check_outcome(&wait, future_perform(&wait), expected);
        lc_exercised();
    }
    future_close(trial);
}

static void release_later(void *task) {
    lc_sleep(lc_short_time());
    future_release_task(task);
}

static void huge_timeout(void) {
    const char *const expected = "get_within with a huge timeout waits for the result";
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_DEAF);
    const int64_t timeouts[] = {INT64_MAX, INT64_MAX - 1, INT64_MAX / 2,
                                (INT64_C(1) << 32) * LC_MS};
    future_wait wait = {.task = task, .timed = true};
    wait.timeout_ns = timeouts[lc_variant("timeout", "INT64_MAX|just under|half|2^32 ms")];
    if (future_submit(task)) {
        lc_actor *const releaser = lc_spawn("releaser", release_later, task);
        const int64_t began = lc_now();
        lc_expect(expected);
        const lc_call_result result = future_perform(&wait);
        const int64_t took_ns = lc_now() - began;
        lc_join(releaser);
        if (result != LC_CALL_TIMED_OUT) {
            future_check_outcome(&wait, result, expected);
            lc_exercised();
        } else if (took_ns < lc_long_time() && !lc_clock_jumped()) {
            lc_fail(expected, "it returned LC_CALL_TIMED_OUT after %lld ms",
                    (long long)(took_ns / LC_MS));
        }
    }
    future_close(trial);
}

static void interrupted_waiter(void) {
    const char *const expected = "an interrupt ends a wait for a running task";
    future_trial *const trial = future_open(1);
    lc_future_task *const task = future_new_task(trial, FUTURE_DEAF);
    if (future_start(task) && future_make_firm(task)) {
        caller *const waiter = future_hold_waiter(task);
        caller_interrupt(waiter, caller_any_moment());
        caller_check(expected, "get", caller_await(waiter, expected), LC_CALL_INTERRUPTED);
        caller_finish(waiter);
        check_unharmed(task);
    }
    future_close(trial);
}

static void generated(void) { future_check_history("get_within"); }

LC_RULE(.id = "future.waiter-leaves-task-alone", .level = LC_PROMISED,
        .statement = "A waiter's timeout or interrupt changes neither the task nor the future. "
                     "Zero, negative and huge timeouts work.",
        .source = "JCiP 7.1.5",
        .reason = "Other waiters may still want the result. Callers compute timeouts from "
                  "deadlines, so they pass negative ones, and the largest number for no limit.",
        .mend = "Only read the future in get, and look at its state before the clock. Clamp the "
                "timeout at zero, and saturate when adding it to the time.",
        .needs = {.operations = "get_within|interrupt"},
        .scenarios = {
            {"times-out", times_out, .needs = {.operations = "get_within"}, .effort = 40},
            {"zero-timeout-when-done", zero_timeout_when_done,
             .needs = {.operations = "get_within", .no_limits = LC_FUTURE_ONE_GET}, .effort = 15},
            {"huge-timeout", huge_timeout, .needs = {.operations = "get_within"}, .effort = 40},
            {"interrupted-waiter", interrupted_waiter,
             .needs = {.operations = "interrupt", .no_limits = LC_OWNER_THREAD_ONLY}, .effort = 50},
            LC_GENERATED(generated,
                         .needs = {.operations = "get_within", .no_limits = LC_OWNER_THREAD_ONLY},
                         .effort = 40)});
