#include "harness/rules/pool/fixture.h"

static void operations(void) {
    const lc_pool_adapter *adapter = pool_adapter();
    const bool abrupt = adapter->shutdown_now || adapter->destroy_now || adapter->abandon;
    LC_CHECK(adapter->shutdown && abrupt && adapter->await_termination,
             "the pool offers a graceful stop, an abrupt stop and a timed wait",
             "it has %s graceful stop, %s abrupt stop and %s timed wait",
             adapter->shutdown ? "a" : "no", abrupt ? "an" : "no",
             adapter->await_termination ? "a" : "no");
    pool_trial *trial = pool_open(pool_any_config());
    if (!trial) {
        return;
    }
    lc_aside(true);
    pool_check_working(trial);
    pool_stop_by(trial, POOL_SHUTDOWN);
    pool_await_termination(trial, pool_time(LC_SECONDS));
    pool_exercised(trial);
    pool_close(trial);
}

LC_RULE(.id = "pool.has-lifecycle", .level = LC_ADVICE,
        .statement = "The pool offers a graceful stop, an abrupt stop and a timed wait for "
                     "termination.",
        .source = "JCiP 6.2.4, 7.2.2",
        .reason = "With destroy alone, an owner can neither choose between finishing and "
                  "dropping work nor bound the time that its exit takes.",
        .mend = "Split stopping from freeing: offer shutdown, shutdown_now and "
                "await_termination.",
        .scenarios = {{.name = "operations", .run = operations, .effort = 1}});
