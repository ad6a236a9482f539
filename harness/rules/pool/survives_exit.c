#include "harness/rules/pool/fixture/fixture.h"

#include <stdlib.h>
#include <sys/wait.h>

static void judge(void *trial, int status) {
    LC_CHECK(WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS,
             "the process exits as it was told to", "it ended with wait status %#x", status);
    pool_exercised(trial);
}

static bool is_exiting;

static void let_workers_run(int status, void *unused) {
    (void)status;
    (void)unused;
    lc_step();
    lc_check_freed_memory();
}

/* What is registered while the libraries are finalised runs after them, and so last of all. */
__attribute__((destructor)) static void prepare_last_step(void) {
    if (is_exiting) {
        on_exit(let_workers_run, NULL);
    }
}

static void live_pool(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 4);
    pool_submit_batch(trial);
    pool_pick_progress(trial);
    lc_note("exit is called");
    lc_at_process_end(judge, trial);
    lc_expect("exit ends the process");
    is_exiting = true;
    exit(EXIT_SUCCESS);
}

LC_RULE(.id = "pool.survives-exit", .level = LC_PROMISED,
        .statement = "The process can exit while the pool is idle or busy, with no crash or hang.",
        .source = "JCiP 7.4.2",
        .reason = "Exit handlers and static destructors run beside the workers. A program that has "
                  "done its work then dies of a signal, or never ends.",
        .mend = "Stop and join the workers in the exit handler before freeing anything, or never "
                "destroy what they use.",
        .needs = {.promises = LC_SURVIVES_EXIT},
        .scenarios = {{.name = "live-pool", .run = live_pool, .effort = 15}});
