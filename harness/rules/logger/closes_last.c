#include "harness/rules/logger/fixture/fixture.h"

/* The sink itself fails the rule at a second close, and at a write that meets a closed sink. */
static void await_close(log_fixture *fixture) {
    lc_await(&fixture->sink.closes, 1, "the sink is closed");
    lc_settle();
    lc_exercised();
}

static void plain_stop(void) {
    log_fixture *fixture = log_open(LOG_TO_SINK, lc_shape("capacity", 1, 4));
    log_records(&fixture->producers[0], lc_shape("records", 0, 3));
    if ((logger_ops()->stop || logger_ops()->stop_within) &&
        lc_variant("end", "destroy|stop first") == 1) {
        log_stop(fixture);
    }
    log_destroy(fixture);
    await_close(fixture);
}

static void stop_times_out(void) {
    log_fixture *fixture = log_open(LOG_TO_SINK, 4);
    sink_hold(&fixture->sink);
    log_start_producers(fixture, 1, lc_shape("records", 1, 3));
    lc_settle();
    log_stop_briefly(fixture);
    sink_release(&fixture->sink);
    log_join_producers(fixture);
    log_destroy(fixture);
    await_close(fixture);
}

LC_RULE(.id = "logger.closes-last", .level = LC_PROMISED,
        .statement = "The sink is closed once, after the last write, also when the stop times out.",
        .source = "JCiP 7.2.2",
        .reason = "A write to a closed descriptor is lost, or lands in whichever file got its "
                  "number next.",
        .mend = "Leave the close to the writer, as the last thing that it does.",
        .scenarios = {
            {"stop", plain_stop,
             .needs = {.operations = "create_on_sink", .promises = LC_LOG_CLOSES_SINK}},
            {"timeout", stop_times_out,
             .needs = {.operations = "create_on_sink stop_within",
                       .promises = LC_LOG_CLOSES_SINK,
                       .no_limits = LC_OWNER_THREAD_ONLY}},
        });
