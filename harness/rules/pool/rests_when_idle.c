#include "harness/rules/pool/fixture/fixture.h"

#define WINDOW (20 * LC_SECONDS)
#define WINDOWS 8
/* Time is sped up past a spinning thread, so a spin that would end by itself is judged by steps. */
#define LONGEST_SPIN 20000

static void check_comes_to_rest(pool_trial *trial) {
    const uint64_t at_first = lc_target_steps();
    for (int window = 1; lc_fault_count("early-timeout") == 0; window++) {
        const uint64_t before = lc_target_steps();
        lc_sleep(WINDOW);
        if (lc_target_steps() == before) {
            pool_exercised(trial);
            return;
        }
        const bool spun = lc_target_steps() - at_first > LONGEST_SPIN;
        LC_CHECK(window < WINDOWS || !(spun || lc_time_is_exact() || window > 8 * WINDOWS),
                 "a pool with nothing to do comes to rest",
                 "its threads were still spinning or polling minutes later");
    }
}

static void idle(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_history(trial);
    check_comes_to_rest(trial);
    pool_close(trial);
}

static void paused(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    lc_aside(true);
    lc_settle();
    pool_set_paused(trial, true);
    pool_submit(trial, (pool_work){0});
    check_comes_to_rest(trial);
    pool_set_paused(trial, false);
    pool_close(trial);
}

static void generated(void) { pool_play(&(pool_theme){.before_end = check_comes_to_rest}); }

LC_RULE(.id = "pool.rests-when-idle", .level = LC_ADVICE,
        .statement = "An idle or paused pool comes to rest.", .source = "JCiP 14.1.2",
        .reason = "Workers that spin or poll burn a core or a battery, and add their polling "
                  "interval to every task.",
        .mend = "Block on a condition variable, semaphore or futex until there is work.",
        .needs = {.control = true},
        .scenarios = {
            {.name = "idle", .run = idle, .effort = 4},
            {.name = "paused", .run = paused, .needs = {.operations = "pause"}, .effort = 2},
            LC_GENERATED(generated, .effort = 3)});
