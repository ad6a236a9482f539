/* Checks that several pool rules make. */
#include "harness/rules/pool/fixture.h"

static const char *fate_of(const lc_task *task) {
    if (lc_count(&task->starts) > 0) {
        return "was still running";
    }
    return lc_count(&task->returns) > 0 ? "was handed back" : "had not started";
}

void pool_check_none_running(const pool_trial *trial, const char *expected) {
    FOR_EACH_TASK(task, trial) {
        const int starts = lc_count(&task->starts);
        LC_CHECK(lc_count(&task->ends) >= starts, expected, "task %d was still running",
                 task->number);
    }
}

void pool_check_all_ran(const pool_trial *trial, const char *expected) {
    FOR_EACH_TASK(task, trial) {
        LC_CHECK(!pool_accepted(task) || lc_count(&task->ends) > 0, expected, "task %d %s",
                 task->number, fate_of(task));
    }
}

void pool_check_none_vanished(const pool_trial *trial, const char *expected) {
    FOR_EACH_TASK(task, trial) {
        LC_CHECK(!pool_accepted(task) || lc_count(&task->starts) + lc_count(&task->returns) > 0,
                 expected, "task %d was accepted, and neither ran nor was handed back",
                 task->number);
    }
}

void pool_check_threads_gone(void) {
    const unsigned left = lc_target_threads();
    LC_CHECK(left == 0, "the pool's threads are gone when destroy returns", "%u had not ended",
             left);
}

void pool_check_width(const pool_trial *trial, unsigned workers) {
    const int most = trial->most_busy;
    LC_CHECK(most <= (int)workers, "no more tasks run at once than there are workers",
             "%d ran at once on the threads of a pool of %u", most, workers);
}

void pool_check_bound(const pool_trial *trial, size_t most, unsigned callers,
                      const char *expected) {
    const bool helped = lc_count(&trial->helped) > 0;
    const size_t seen = (size_t)trial->most_unfinished;
    LC_CHECK(seen <= most + (helped ? callers : 0), expected,
             "%zu accepted tasks were unfinished at once, where there is room for %zu", seen, most);
}

void pool_check_wait_idle(void *argument) {
    pool_trial *trial = argument;
    const int called_at = lc_add(&trial->sequence, 1);
    pool_wait_idle(trial);
    FOR_EACH_TASK(task, trial) {
        if (pool_accepted(task) && task->answered_at < called_at) {
            LC_CHECK(lc_count(&task->settled) > 0,
                     "wait_idle returns once accepted tasks have ended",
                     "it returned while task %d %s", task->number, fate_of(task));
        }
    }
}

void pool_check_working(pool_trial *trial) {
    const bool took_some = lc_count(&trial->accepted) > 0;
    const bool takes_more = pool_insist(trial, (pool_work){0}) != NULL;
    LC_CHECK(takes_more || !took_some || !lc_time_is_exact(), "an idle pool takes tasks as before",
             "it refused every task for seconds on end");
    pool_await_accepted(trial);
}

void pool_check_refuses(pool_trial *trial) {
    if (lc_promises(LC_REJECTS_AFTER_SHUTDOWN)) {
        const lc_task *late = pool_submit(trial, (pool_work){0});
        LC_CHECK(!pool_accepted(late) || lc_count(&late->returns) > 0,
                 "a stopped pool rejects new tasks", "it accepted task %d", late->number);
    }
}
