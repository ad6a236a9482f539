#include "harness/rules/logger/fixture/fixture.h"

#define LATE_NS (10 * LC_SECONDS)

static void stop_though_stuck(log_fixture *fixture) {
    log_start_producers(fixture, 1, lc_shape("records", 1, 3));
    lc_settle();
    int64_t began = lc_now();
    bool ended = log_stop_briefly(fixture);
    int64_t took = lc_now() - began;
    LC_CHECK(took < LATE_NS || !lc_time_is_exact(), "stop_within returns at its timeout",
             "it took %lld s", (long long)(took / LC_SECONDS));
    LC_CHECK(!ended || lc_count(&fixture->sink.entered) == 0,
             "stop_within is true only after the last write", "a write was still stuck");
    lc_exercised();
    lc_faults_enabled(false);
    sink_release(&fixture->sink);
    log_join_producers(fixture);
    log_destroy(fixture);
}

static void file_is_stuck(void) { stop_though_stuck(log_open(LOG_TO_FILE, 4)); }

static void sink_is_stuck(void) {
    log_fixture *fixture = log_open(LOG_TO_SINK, 4);
    sink_hold(&fixture->sink);
    stop_though_stuck(fixture);
}

LC_RULE(.id = "logger.bounded-stop", .level = LC_PROMISED,
        .statement =
            "A timed stop returns at its timeout, and says so, though the output is stuck.",
        .source = "JCiP 7.2.2",
        .reason = "One dead file server would otherwise keep the whole program from ending.",
        .mend = "Write and flush on the writer's thread only, with no lock held that the stop "
                "needs, and wait for that thread with a deadline.",
        .needs = {.operations = "stop_within", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {
            {"file", file_is_stuck, .needs = {.operations = "create"}, .faults = "stuck-io",
             .needs_fault = true, .effort = 50},
            {"sink", sink_is_stuck, .needs = {.operations = "create_on_sink"}, .effort = 50},
        });
