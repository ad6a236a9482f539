#include "harness/rules/pool/fixture/fixture.h"

#define ACCOUNTED_FOR "every accepted task runs or is handed back"

static void backlog_at_the_end(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    trial->batch = trial->config.workers + lc_shape("extra tasks", 0, 3);
    trial->pace = POOL_BRIEF;
    lc_aside(true);
    pool_submit_batch(trial);
    pool_stop_by(trial, pool_pick_stop(true));
    pool_end_by(trial, pool_pick_end());
    pool_check_none_vanished(trial, ACCOUNTED_FOR);
    pool_exercised(trial);
}

static void generated(void) {
    const pool_trial *trial = pool_play(&(pool_theme){0});
    if (trial) {
        pool_check_none_vanished(trial, ACCOUNTED_FOR);
        lc_exercised();
    }
}

LC_RULE(.id = "pool.accounts-for-dropped", .level = LC_ADVICE,
        .statement = "No accepted task vanishes unreported: it runs or is handed back.",
        .source = "JCiP 7.2.5",
        .reason = "The owner cannot log, save or free the work that a stop threw away.",
        .mend = "Drain the queue in destroy, or pass each unrun task to a callback.",
        .scenarios = {{.name = "backlog-at-the-end", .run = backlog_at_the_end, .effort = 30},
                      LC_GENERATED(generated, .effort = 10)});
