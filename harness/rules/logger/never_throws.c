#include "harness/rules/logger/fixture/fixture.h"

/* The fixture reports any exception. This makes every call where it is most likely to fail. */
static void hard_life(void) {
    log_fixture *fixture = log_open(LOG_TO_EITHER, 1);
    lc_add(&fixture->sink.full, !fixture->config.path && lc_variant("sink", "works|is full") == 1);
    for (int round = 0; round < 2; round++) {
        log_records(&fixture->producers[0], 2);
        if (logger_ops()->flush && contract_ask(&fixture->party, "flush") == CONTRACT_ALLOWS) {
            log_flush(fixture);
        }
        if (round == 0 && (logger_ops()->stop || logger_ops()->stop_within)) {
            log_stop(fixture);
        }
    }
    log_destroy(fixture);
    lc_exercised();
}

LC_RULE(.id = "logger.never-throws", .level = LC_PROMISED,
        .statement = "No exception comes out of log, flush, a stop or destroy: not after a stop, "
                     "not on a full disk and not without memory.",
        .source = "JCiP 7.3",
        .reason =
            "Programs log from destructors and error paths, where an exception ends the process.",
        .mend = "Catch everything at the logger's own boundary, and pass it to the error handler.",
        .needs = {.promises = LC_LOG_NEVER_THROWS},
        .scenarios = {
            {"hard-life", hard_life, .faults = "no-memory disk-full io-error", .effort = 40}});
