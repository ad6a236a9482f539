#include "harness/rules/future/fixture/fixture.h"

#define CARRIED "a task's throw comes out of get"

static const char *unless_it_throws(void) {
    return future_adapter()->throws != 0 ? NULL
                                         : "the adapter declares no `throws` that it carries";
}

static void throw_reaches_get(void) {
    future_trial *const trial = future_open(lc_shape("workers", 1, 2));
    const unsigned tasks = lc_shape("tasks", 1, 2);
    const bool at_once = lc_variant("get comes", "racing|after the end") == 0;
    int thrown = 0;
    for (unsigned i = 0; i < tasks; i++) {
        lc_future_task *const task = future_new_task(trial, FUTURE_BRIEF);
        future_let_throw(task);
        future_submit(task);
    }
    if (!at_once) {
        lc_settle();
    }
    for (unsigned i = 0; i < tasks; i++) {
        if (trial->tasks[i].future != NULL) {
            thrown += future_get(&trial->tasks[i], CARRIED) == LC_CALL_FAILED;
        }
    }
    future_close(trial);
    lc_settle();
    LC_CHECK(lc_count(&trial->uncaught) == 0, "a throw that a future carries is not uncaught",
             "the uncaught handler was called");
    if (thrown > 0) {
        lc_exercised();
    }
}

LC_RULE(.id = "future.carries-error", .level = LC_PROMISED,
        .statement = "The throw of a submitted task comes out of get, and does not go to the "
                     "uncaught handler.",
        .source = "JCiP 7.3.1",
        .reason = "The waiter is the one who can deal with the failure. If the throw passes the "
                  "future by, it waits for good or takes an empty result for a real one.",
        .mend = "Settle the future on every way out of the task: keep its error, catch its "
                "exception, and push a cleanup handler for pthread_exit.",
        .needs = {.unless = unless_it_throws},
        .scenarios = {{"throw-reaches-get", throw_reaches_get, .faults = "task-throws",
                       .needs_fault = true}});
