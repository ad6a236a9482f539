#include "harness/rules/logger/fixture/fixture.h"

/* At two records a file, they outlast the files that are asked for, and a hundred. */
enum { SMALL_FLOOD = 2 * LOG_KEPT_FILES + 8, GREAT_FLOOD = 280 };

static log_fixture *open_rotating(void) {
    log_fixture *fixture = log_plan(LOG_TO_FILE, lc_shape("capacity", 1, 2), 1);
    log_ask_for_rotation(fixture);
    lc_faults_enabled(false);
    log_create(fixture);
    LC_CHECK(fixture->logger, "create makes a logger when nothing stands in its way", "it failed");
    return fixture;
}

/* Nothing new is written, so nothing old has to make room. */
static void full_disk(void) {
    log_fixture *fixture = open_rotating();
    log_producer *early = &fixture->producers[0];
    bool was_written[LOG_MAX_RECORDS] = {false};
    bool was_any_written = false;
    log_records(early, lc_shape("records before", 1, 5));
    if (logger_ops()->flush) {
        log_flush(fixture);
    }
    lc_sleep(50 * lc_short_time());
    log_collect(fixture);
    for (unsigned i = 0; i < early->logged; i++) {
        was_written[i] = log_copies(early, i) > 0;
        was_any_written |= was_written[i];
    }
    lc_faults_only_at_writes();
    lc_faults_enabled(true);
    const unsigned flood = lc_variant("flood", "small|great") == 0 ? SMALL_FLOOD : GREAT_FLOOD;
    log_records(&fixture->producers[1], flood);
    log_destroy(fixture);
    lc_not_applicable("the logger writes nothing out before its end");
    if (was_any_written && lc_fault_count(NULL) > 0 && log_collect(fixture) &&
        log_copies(&fixture->producers[1], flood - 1) == 0) {
        for (unsigned i = 0; i < early->logged; i++) {
            LC_CHECK(!was_written[i] || log_copies(early, i) > 0,
                     "a full disk costs no record that was written before", "record %u is gone",
                     i + 1);
        }
        lc_exercised();
    }
}

static void failing_calls(void) {
    log_fixture *fixture = log_plan(LOG_TO_FILE, lc_shape("capacity", 1, 2), 1);
    log_ask_for_rotation(fixture);
    log_create(fixture);
    if (!fixture->logger) {
        return;
    }
    log_records(&fixture->producers[0], lc_shape("records", 3, 7));
    if (lc_promises(LC_LOG_RESUMES)) {
        log_check_resumes(fixture);
    } else {
        log_destroy(fixture);
    }
    if (log_collect(fixture)) {
        LC_CHECK(log_count_missing(fixture) == 0 || lc_count(&fixture->sink.loss_reports) > 0,
                 "output that is lost is reported", "%u were lost, and nothing was reported",
                 log_count_missing(fixture));
        lc_exercised();
    }
}

static void generated(void) {
    const log_fixture *fixture = log_play("log", true);
    lc_not_applicable("the logger never began a second file");
    if (fixture && fixture->sink.files > 1) {
        lc_exercised();
    }
}

LC_RULE(.id = "logger.rotates", .level = LC_PROMISED,
        .statement = "Rotation loses and repeats no record. While the disk is full it deletes none "
                     "that was written.",
        .source = "Ops",
        .reason = "A full disk is when the old records are needed. A logger that counts failed "
                  "writes as output rotates them away, one empty file after another.",
        .mend = "Count only the bytes that were written, and keep the old file open until the new "
                "one is.",
        .needs = {.operations = "create"},
        .scenarios = {{"full-disk", full_disk, .needs = {.promises = LC_LOG_REPORTS_LOSS},
                       .faults = "disk-full", .needs_fault = true, .has_lasting_faults = true,
                       .effort = 1},
                      {"failing-calls", failing_calls,
                       .needs = {.promises = LC_LOG_ROTATES | LC_LOG_REPORTS_LOSS | LC_LOG_DRAINS},
                       .faults = "disk-full io-error no-descriptor no-memory", .needs_fault = true,
                       .effort = 25},
                      LC_GENERATED(generated, .needs = {.promises = LC_LOG_ROTATES | LC_LOG_DRAINS},
                                   .effort = 20)});
