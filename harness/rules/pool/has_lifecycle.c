#include "harness/rules/pool/fixture/fixture.h"

static void operations(void) {
    const lc_pool_adapter *adapter = pool_adapter();
    const bool abrupt = adapter->shutdown_now || adapter->destroy_now || adapter->abandon;
    const char *lacking[3] = {0};
    size_t count = 0;
    if (!adapter->shutdown) {
        lacking[count++] = "graceful stop";
    }
    if (!abrupt) {
        lacking[count++] = "abrupt stop";
    }
    if (!adapter->await_termination) {
        lacking[count++] = "timed wait";
    }
    LC_CHECK(count == 0, "the pool offers a graceful stop, an abrupt stop and a timed wait",
             "it has no %s%s%s%s%s", lacking[0], count > 1 ? ", no " : "",
             count > 1 ? lacking[1] : "", count > 2 ? ", no " : "", count > 2 ? lacking[2] : "");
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
