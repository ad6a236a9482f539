#include "harness/rules/logger/fixture/fixture.h"

static log_fixture *feed(log_output output) {
    log_fixture *fixture = log_open(output, lc_shape("capacity", 1, 4));
    unsigned records = lc_shape("records", 1, 4);
    if (lc_limited(LC_OWNER_THREAD_ONLY)) {
        log_records(&fixture->producers[0], records);
    } else {
        log_start_producers(fixture, lc_shape("producers", 1, LOG_MAX_PRODUCERS), records);
        log_join_producers(fixture);
    }
    return fixture;
}

static void check(log_fixture *fixture, const char *when) {
    if (!log_collect(fixture)) {
        return;
    }
    log_check_written(fixture, when);
    if (lc_promises(LC_LOG_KEEPS_ORDER)) {
        log_check_order(fixture);
    }
    if (log_copies(&fixture->producers[0], 0) > 0) {
        lc_exercised();
    } else {
        lc_not_applicable("the logger refused the first record");
    }
}

static void destroy_with_backlog(void) {
    log_fixture *fixture = feed(LOG_TO_EITHER);
    log_destroy(fixture);
    check(fixture, "when destroy returned");
}

static void stop_then_destroy(void) {
    log_fixture *fixture = feed(LOG_TO_EITHER);
    log_stop(fixture);
    log_destroy(fixture);
    check(fixture, "when destroy returned");
}

static void timed_stop(void) {
    log_fixture *fixture = feed(LOG_TO_EITHER);
    if (log_stop_within(fixture, lc_long_time())) {
        check(fixture, "when stop_within returned true");
    } else {
        LC_CHECK(!lc_time_is_exact(), "a stop ends while the output takes every write",
                 "stop_within gave up");
    }
    log_destroy(fixture);
}

static void sink_swallows_interrupt(void) {
    log_fixture *fixture = feed(LOG_TO_SINK);
    log_destroy(fixture);
    check(fixture, "when destroy returned");
}

static void generated(void) { log_check_history("log"); }

LC_RULE(.id = "logger.drains", .level = LC_PROMISED,
        .statement = "Each accepted record is written once, whole, and in its producer's order if "
                     "that is promised, before the stop ends.",
        .source = "JCiP 7.2.1",
        .reason = "The last records before a stop are the ones that explain it.",
        .mend =
            "Let the writer leave only when a stop flag is set and the queue is empty, wait for "
            "it, and repeat a write until all its bytes are taken.",
        .needs = {.promises = LC_LOG_DRAINS},
        .scenarios = {{"destroy", destroy_with_backlog},
                      {"stop", stop_then_destroy, .needs = {.operations = "stop"}},
                      {"timed-stop", timed_stop, .needs = {.operations = "stop_within"}},
                      {"deaf-sink", sink_swallows_interrupt,
                       .needs = {.operations = "create_on_sink clear_interrupt"},
                       .faults = "swallowed-interrupt", .needs_fault = true},
                      LC_GENERATED(generated, .effort = 60)});
