#include "harness/rules/thread/fixture/fixture.h"

/* How late a timed run may return, which leaves it time to let an interrupted task wind down. */
#define GRACE LC_SECONDS

typedef struct timed_call {
    lc_thread_body task;
    int64_t timeout_ns;
    int64_t work_ns;
    unsigned throw_form;
    bool looks_for_late_interrupt, must_interrupt_task;
    void *runner;
    lc_counter begun, released, ended;
    /* Published with the caller's result. */
    lc_call_result result;
    int error;
    int64_t took_ns;
    bool on_exact_time;
} timed_call;

static int work_and_end(void *argument) {
    timed_call *const call = argument;
    lc_add(&call->begun, 1);
    if (call->work_ns > 0) {
        lc_sleep(call->work_ns);
    }
    lc_add(&call->ended, 1);
    return call->throw_form != 0 ? lc_throw(call->throw_form) : 0;
}

static int ignore_interrupts(void *argument) {
    timed_call *const call = argument;
    lc_add(&call->begun, 1);
    lc_await(&call->released, 1, NULL);
    lc_add(&call->ended, 1);
    return 0;
}

static int work_until_interrupted(void *argument) {
    timed_call *const call = argument;
    lc_add(&call->begun, 1);
    while (lc_count(&call->released) == 0) {
        if (thread_adapter()->sleep(lc_short_time()) == LC_CALL_INTERRUPTED) {
            if (lc_fault("swallowed-interrupt", "timed task")) {
                lc_await(&call->released, 1, NULL);
            }
            break;
        }
    }
    lc_add(&call->ended, 1);
    return 0;
}

static void call_timed_run(void *argument) {
    timed_call *const call = argument;
    call->result =
        thread_adapter()->timed_run(call->runner, call->task, call, call->timeout_ns, &call->error);
}

static lc_call_result run_timed(void *argument) {
    timed_call *const call = argument;
    const int64_t began = lc_now();
    lc_faults_enabled(true);
    const lc_call_result result = lc_try(call_timed_run, call) ? call->result : LC_CALL_FAILED;
    call->took_ns = lc_now() - began;
    call->on_exact_time = lc_time_is_exact();
    if (call->looks_for_late_interrupt) {
        lc_sleep(2 * call->timeout_ns);
        LC_CHECK(!thread_status_is_set(), "a timed run leaves no interrupt on its caller",
                 "the caller was interrupted, although the run had returned %s",
                 caller_result_name(result));
    }
    return result;
}

static timed_call *new_call(lc_thread_body task, int64_t timeout_ns) {
    timed_call *const call = lc_new(sizeof *call);
    call->task = task;
    call->timeout_ns = timeout_ns;
    return call;
}

/* Makes the call on a thread of the target, then lets the task end. */
static lc_call_result perform(timed_call *call, const char *expected) {
    const lc_thread_adapter *const target = thread_adapter();
    lc_faults_enabled(false);
    if (target->create_runner != NULL) {
        call->runner = caller_made(target->create_runner(), "create_runner");
    }
    caller *const client = thread_hold(run_timed, call);
    const lc_call_result result = caller_await(client, expected);
    LC_CHECK(result != LC_CALL_DONE || lc_count(&call->ended) > 0,
             "a timed run succeeds only if its task has ended", "the task had not");
    LC_CHECK(result != LC_CALL_TIMED_OUT ||
                 call->took_ns >= call->timeout_ns - CALLER_CLOCK_SLACK || lc_clock_jumped(),
             "a timed run gives its task the whole time", "it gave up after %d of %d ms",
             (int)(call->took_ns / LC_MS), (int)(call->timeout_ns / LC_MS));
    if (call->must_interrupt_task && result == LC_CALL_TIMED_OUT) {
        lc_await(&call->ended, lc_count(&call->begun),
                 "a timed run interrupts a task that is late");
    }
    lc_add(&call->released, 1);
    lc_settle();
    lc_await(&call->ended, lc_count(&call->begun), "an abandoned task is left to end");
    lc_faults_enabled(false);
    caller_finish(client);
    if (target->destroy_runner != NULL) {
        lc_expect("destroy_runner returns once the task has ended");
        target->destroy_runner(call->runner);
        lc_expect(NULL);
    }
    return result;
}

static void no_late_interrupt(void) {
    timed_call *const call = new_call(work_and_end, lc_short_time());
    call->work_ns = lc_variant("task-ends", "at-once|at-the-deadline") * call->timeout_ns;
    call->looks_for_late_interrupt = true;
    perform(call, "a timed run returns");
    lc_exercised();
}

static void passes_outcome_on(void) {
    const unsigned throws = thread_adapter()->throws;
    const char *const expected = "a timed run returns its task's outcome as soon as it has ended";
    timed_call *const call = new_call(work_and_end, lc_long_time());
    if (throws != 0 && lc_variant("task", "succeeds|throws") == 1) {
        call->throw_form = lc_throw_form(throws);
    }
    const lc_call_result result = perform(call, expected);
    const bool could_not_start = result != LC_CALL_DONE && lc_fault_count(NULL) > 0;
    if (could_not_start || (result == LC_CALL_TIMED_OUT && !call->on_exact_time)) {
        return;
    }
    caller_check(expected, "timed_run", result, call->throw_form ? LC_CALL_FAILED : LC_CALL_DONE);
    LC_CHECK(call->took_ns < call->timeout_ns || !call->on_exact_time, expected,
             "it waited for the whole timeout");
    LC_CHECK(call->throw_form == 0 ||
                 (call->throw_form == LC_THROW_ERROR ? call->error == LC_THROWN : call->error != 0),
             "a timed run passes on its task's error", "it gave the error %d", call->error);
    lc_exercised();
}

static void check_on_time(const timed_call *call) {
    LC_CHECK(call->took_ns <= call->timeout_ns + GRACE || !call->on_exact_time,
             "a timed run returns on time", "with a timeout of %d ms it took %d ms",
             (int)(call->timeout_ns / LC_MS), (int)(call->took_ns / LC_MS));
    if (lc_count(&call->begun) > 0) {
        lc_exercised();
    }
}

static void deaf_task(void) {
    const char *const expected = "a timed run times out although its task ignores interrupts";
    timed_call *const call = new_call(ignore_interrupts, lc_short_time());
    caller_check(expected, "timed_run", perform(call, expected), LC_CALL_TIMED_OUT);
    check_on_time(call);
}

static void swallowing_task(void) {
    timed_call *const call = new_call(work_until_interrupted, lc_short_time());
    perform(call, "a timed run returns although its task swallows the interrupt");
    check_on_time(call);
}

static void listening_task(void) {
    timed_call *const call = new_call(work_until_interrupted, lc_short_time());
    call->must_interrupt_task = true;
    perform(call, "a timed run returns");
    check_on_time(call);
}

LC_RULE(.id = "thread.timed-run", .level = LC_PROMISED,
        .statement = "A timed run returns on time though the task ignores interrupts, passes on "
                     "the task's error, and leaves no late interrupt on the caller. If promised, "
                     "it interrupts a late task.",
        .source = "JCiP 7.1.4",
        .reason = "The caller's thread is borrowed: a timer that interrupts it may hit whatever it "
                  "does next, and cannot stop a task that does not listen.",
        .mend = "Run the task on a thread that you own, or as a future. Wait with a timeout, then "
                "interrupt that thread and return without joining it.",
        .needs = {.operations = "timed_run"},
        .scenarios = {{"no-late-interrupt", no_late_interrupt,
                       .needs = {.operations = THREAD_STATUS_OPERATIONS}, .effort = 50},
                      {"passes-outcome-on", passes_outcome_on, .faults = "no-thread no-memory"},
                      {"deaf-task", deaf_task, .effort = 50},
                      {"swallowing-task", swallowing_task, .needs = {.operations = "sleep"},
                       .faults = "swallowed-interrupt", .effort = 50},
                      {"listening-task", listening_task,
                       .needs = {.operations = "sleep", .promises = LC_THREAD_TIMED_RUN_INTERRUPTS},
                       .effort = 25}});
