#include "harness/rules/logger/fixture/fixture.h"

static void check_reported(log_fixture *fixture) {
    unsigned missing = log_count_missing(fixture);
    LC_CHECK(missing == 0 || lc_count(&fixture->sink.loss_reports) > 0,
             "output that is lost is reported", "%u accepted %s lost, and nothing was reported",
             missing, missing == 1 ? "record was" : "records were");
}

static bool run_out_of_room(log_fixture *fixture) {
    log_records(&fixture->producers[0], lc_shape("records", 1, 4));
    if (lc_promises(LC_LOG_RESUMES) && lc_variant("disk", "stays full|clears") == 1) {
        log_check_resumes(fixture);
    } else {
        log_destroy(fixture);
    }
    if (!log_collect(fixture)) {
        return false;
    }
    check_reported(fixture);
    return true;
}

static void file_fails(void) {
    if (run_out_of_room(log_open(LOG_TO_FILE, lc_shape("capacity", 1, 4)))) {
        lc_exercised();
    }
}

static void sink_fails(void) {
    log_fixture *fixture = log_open(LOG_TO_SINK, lc_shape("capacity", 1, 4));
    log_records(&fixture->producers[0], lc_shape("records before", 0, 2));
    lc_note("the sink is full");
    lc_add(&fixture->sink.full, 1);
    if (run_out_of_room(fixture) && lc_count(&fixture->sink.failures) > 0) {
        lc_exercised();
    }
}

LC_RULE(.id = "logger.reports-loss", .level = LC_PROMISED,
        .statement = "A full disk or a failed write is reported, spins and hangs nothing, and "
                     "writing resumes once there is room if that is promised.",
        .source = "Ops", .reason = "A log with silent gaps misleads whoever relies on it.",
        .mend = "Check the result of every write, flush and close. Report the loss, drop the "
                "record, clear the stream's error and go on.",
        .needs = {.promises = LC_LOG_REPORTS_LOSS | LC_LOG_DRAINS},
        .scenarios = {
            {"file", file_fails, .needs = {.operations = "create"}, .faults = "disk-full io-error",
             .needs_fault = true},
            {"sink", sink_fails, .needs = {.operations = "create_on_sink"}},
        });
