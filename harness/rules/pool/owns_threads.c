#include "harness/rules/pool/fixture/fixture.h"

static void end_and_count(pool_trial *trial) {
    const pool_stop stop = pool_pick_stop(true);
    const pool_end end = pool_pick_end();
    lc_aside(true);
    pool_stop_by(trial, stop);
    if (stop != POOL_NO_STOP && pool_adapter()->await_termination &&
        lc_variant("awaited", "no|yes")) {
        pool_await_termination(trial, pool_time(LC_SECONDS));
    }
    pool_end_by(trial, end);
    pool_check_threads_gone();
    pool_exercised(trial);
}

static void joins(void) {
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 0, 4);
    lc_aside(true);
    pool_submit_batch(trial);
    if (pool_adapter()->resize && lc_variant("resized", "no|yes")) {
        pool_resize(trial, lc_shape("new size", 1, 4));
    }
    pool_pick_progress(trial);
    end_and_count(trial);
}

static void joins_slow_workers(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    pool_submit(trial, (pool_work){.duration_ns = pool_pick_long_time("task takes")});
    pool_pick_progress(trial);
    end_and_count(trial);
}

static void check_not_interrupted(void) {
    LC_CHECK(!pool_adapter()->interrupted(), "the pool interrupts only its own threads",
             "it interrupted a thread that had called it");
}

static void submit_and_look(void *trial) {
    pool_submit_batch(trial);
    lc_sleep(pool_brief_work().duration_ns);
    check_not_interrupted();
}

static void spares_callers(void) {
    pool_trial *trial = pool_open((lc_pool_config){
        .workers = 1, .capacity = 1, .when_full = pool_adapter()->when_full & LC_FULL_CALLER_RUNS});
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 3);
    lc_aside(true);
    lc_actor *caller = lc_spawn("submitter", submit_and_look, trial);
    lc_await_for(&trial->started, (int)lc_shape("started", 1, 2), pool_brief_work().duration_ns);
    pool_stop_by(trial, pool_pick_stop(false));
    lc_join(caller);
    pool_exercised(trial);
    pool_close(trial);
    check_not_interrupted();
}

LC_RULE(.id = "pool.owns-threads", .level = LC_PROMISED,
        .statement = "The pool's threads are gone when destroy returns, and it interrupts no "
                     "thread that is not its own.",
        .source = "JCiP 7.1.2, 7.2",
        .reason = "A thread that outlives its pool runs into unloaded code or freed state. An "
                  "interrupt aimed at a caller cancels unrelated work.",
        .mend = "Join every thread that was ever started, retired ones too, and keep a list "
                "of workers to interrupt.",
        .scenarios = {{.name = "joins",
                       .run = joins,
                       .needs = {.promises = LC_DESTROY_JOINS, .no_limits = LC_KEEPS_IDLE_THREADS},
                       .effort = 300},
                      {.name = "joins-slow-workers",
                       .run = joins_slow_workers,
                       .needs = {.promises = LC_DESTROY_JOINS, .no_limits = LC_KEEPS_IDLE_THREADS},
                       .effort = 4},
                      {.name = "spares-callers",
                       .run = spares_callers,
                       .needs = {.operations = "interrupt shutdown|shutdown_now",
                                 .promises = LC_REJECTS_AFTER_SHUTDOWN,
                                 .no_limits = LC_OWNER_THREAD_ONLY},
                       .effort = 20}});
