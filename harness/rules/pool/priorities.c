#include "harness/rules/pool/fixture/fixture.h"

static bool had_a_choice(const pool_trial *trial) {
    FOR_EACH_TASK(urgent, trial) {
        FOR_EACH_TASK(other, trial) {
            if (other->work.rank > 0 && urgent->work.rank > other->work.rank && urgent->on_worker &&
                other->offered_at < urgent->offered_at && other->started_at > urgent->started_at) {
                return true;
            }
        }
    }
    return false;
}

static void generated(void) {
    const pool_trial *trial = pool_play(&(pool_theme){.focus = "submit_ranked", .most_workers = 1});
    lc_not_applicable("no two tasks of different priority ever waited together");
    if (trial && had_a_choice(trial)) {
        lc_exercised();
    }
}

LC_RULE(.id = "pool.priorities", .level = LC_PROMISED,
        .statement =
            "A worker that comes free takes a task of the highest priority that waits, and "
            "with LC_FIFO the oldest of those.",
        .source = "JCiP 8.3.2",
        .reason = "Urgent work stands behind a backlog, or tasks of one priority overtake each "
                  "other.",
        .mend = "Keep a queue for each priority. In a heap, break ties by a sequence number.",
        .needs = {.operations = "submit_ranked", .no_limits = LC_OWN_SIZE},
        .scenarios = {LC_GENERATED(generated, .effort = 40)});
