#include "harness/rules/logger/fixture/fixture.h"

static log_fixture *open_crowded(log_output output, bool stalled) {
    log_fixture *fixture = log_open(output, lc_shape("capacity", 1, 2));
    if (stalled) {
        sink_hold(&fixture->sink);
    }
    log_start_producers(fixture, lc_shape("producers", 1, LOG_MAX_PRODUCERS),
                        lc_shape("records", 2, 5));
    return fixture;
}

static void stop_while_blocked(void) {
    log_fixture *fixture = open_crowded(LOG_TO_SINK, true);
    lc_settle();
    if (lc_count(&fixture->calls_under_way) > 0) {
        lc_exercised();
    }
    lc_actor *stopper = log_start_stop(fixture);
    lc_settle();
    sink_release(&fixture->sink);
    log_join_producers(fixture);
    lc_join(stopper);
    log_destroy(fixture);
}

static void stop_while_busy(void) {
    log_fixture *fixture = open_crowded(LOG_TO_EITHER, false);
    lc_step();
    log_stop(fixture);
    log_join_producers(fixture);
    log_records(&fixture->producers[0], 4);
    lc_exercised();
    log_destroy(fixture);
}

static void generated(void) { log_check_history("stop stop_within"); }

LC_RULE(.id = "logger.frees-producers", .level = LC_SAFETY,
        .statement = "After a stop no thread stays blocked in log.", .source = "JCiP 7.2.1",
        .reason = "Once the writer is gone a full queue never empties, and whoever logs hangs.",
        .mend = "Make the stop wake the producers too, and refuse records from then on.",
        .needs = {.operations = "stop|stop_within", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {{"blocked", stop_while_blocked, .needs = {.operations = "create_on_sink"}},
                      {"busy", stop_while_busy},
                      LC_GENERATED(generated, .effort = 60)});
