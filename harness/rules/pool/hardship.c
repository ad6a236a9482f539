/* What must hold of a pool whatever it is refused: it reports an error, or it works. */
#include "harness/rules/pool/fixture.h"

static void check_failed_create(pool_trial *trial) {
    if (lc_fault_count(NULL) == 0) {
        lc_not_applicable("create failed, with no fault injected");
        return;
    }
    if (!lc_limited(LC_KEEPS_IDLE_THREADS)) {
        pool_await_threads(0, "a failed create leaves no thread behind");
    }
    lc_faults_enabled(false);
    if (lc_limited(LC_ONE_PER_PROCESS)) {
        lc_exercised();
    } else if (pool_create(trial)) {
        pool_check_working(trial);
        pool_exercised(trial);
        pool_close(trial);
    }
}

static void check_still_sound(pool_trial *trial) {
    if (pool_adapter()->wait_idle) {
        pool_check_wait_idle(trial);
    }
    pool_await_accepted(trial);
}

static void check_end(pool_trial *trial, pool_stop stop) {
    pool_stop_by(trial, stop);
    if (stop == POOL_SHUTDOWN) {
        pool_await_accepted(trial);
    }
    if (stop != POOL_NO_STOP) {
        pool_await_stopped(trial);
    }
    pool_end_in_passing(trial, POOL_DESTROY);
    if (lc_fault_count(NULL) == 0) {
        return;
    }
    pool_check_none_running(trial, "no task runs after destroy has returned");
    if (lc_promises(LC_RETURNS_DROPPED) || (lc_promises(LC_DESTROY_DRAINS) && !trial->may_drop)) {
        pool_check_none_vanished(trial, "destroy loses no accepted task");
    }
    if (lc_promises(LC_DESTROY_JOINS) && !lc_limited(LC_KEEPS_IDLE_THREADS)) {
        pool_check_threads_gone();
    }
    pool_exercised(trial);
}

void pool_live_through_faults(pool_trial *trial) {
    enum { WORKS, ENDS_BUSY, RECOVERS };
    const unsigned course = lc_variant("course", "works|ends busy|recovers");
    const pool_stop stop = pool_pick_stop(true);
    pool_pick_batch(trial, 0, 6);
    trial->owns_breaches = true;
    if (!pool_create(trial)) {
        check_failed_create(trial);
        return;
    }
    pool_submit_batch(trial);
    if (course != ENDS_BUSY) {
        check_still_sound(trial);
    }
    if (course == RECOVERS) {
        lc_faults_enabled(false);
        pool_check_working(trial);
        pool_submit_batch(trial);
        check_still_sound(trial);
    }
    check_end(trial, stop);
}

void pool_resize_through_faults(void) {
    lc_faults_enabled(false);
    pool_trial *trial = pool_open(pool_unbounded_config(1, 3));
    if (!trial) {
        return;
    }
    pool_pick_batch(trial, 1, 3);
    const unsigned first = lc_shape("first size", 1, 4);
    const unsigned second = lc_shape("second size", 1, 4);
    const pool_stop stop = pool_pick_stop(true);
    trial->owns_breaches = true;
    pool_submit_batch(trial);
    lc_faults_enabled(true);
    pool_resize(trial, first);
    pool_submit_batch(trial);
    pool_resize(trial, second);
    check_still_sound(trial);
    lc_faults_enabled(false);
    pool_check_working(trial);
    check_end(trial, stop);
}
