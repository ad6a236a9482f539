#include "harness/rules/logger/fixture/fixture.h"

static void race(void) {
    log_fixture *fixture = log_open(LOG_TO_EITHER, lc_variant("queue", "roomy|tight") ? 1 : 16);
    log_start_producers(fixture, lc_shape("producers", 1, 2), lc_shape("records", 1, 3));
    lc_actor *stopper = log_start_stop(fixture);
    log_join_producers(fixture);
    lc_join(stopper);
    log_next(&fixture->producers[0]);
    log_destroy(fixture);
    if (log_collect(fixture)) {
        log_check_written(fixture, "when destroy returned");
        lc_exercised();
    }
}

LC_RULE(.id = "logger.log-races-stop", .level = LC_PROMISED,
        .statement = "A record that races a stop is either written or refused.",
        .source = "JCiP 7.2.1",
        .reason = "A record that slips in behind the writer's last look is lost without a sign.",
        .mend = "Test the stop flag and queue the record, or reserve its place, under one lock.",
        .needs = {.operations = "stop|stop_within",
                  .promises = LC_LOG_DRAINS | LC_LOG_REFUSES_AFTER_STOP,
                  .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {{"race", race, .effort = 200}});
