#include "harness/rules/thread/fixture.h"

bool thread_status_is_set(void) {
    const lc_thread_adapter *const target = thread_adapter();
    return target->interrupted != NULL ? target->interrupted() : target->clear_interrupt();
}

static int live_until_told(void *argument) {
    thread_joinee *const joinee = argument;
    lc_await(&joinee->may_end, 1, NULL);
    lc_add(&joinee->ended, 1);
    return 0;
}

thread_joinee *thread_start_joinee(void) {
    thread_joinee *const joinee = lc_new(sizeof *joinee);
    joinee->thread =
        caller_made(thread_adapter()->start_thread(live_until_told, joinee), "start_thread");
    return joinee;
}

void thread_finish_joinee(thread_joinee *joinee) {
    lc_add(&joinee->may_end, 1);
    lc_expect("finish_thread returns once the body has");
    thread_adapter()->finish_thread(joinee->thread);
    lc_expect(NULL);
}

typedef struct blocked_call {
    thread_blocker blocker;
    void *monitor;
    thread_joinee *joinee;
    bool status_was_left;
} blocked_call;

static lc_call_result wait_for_nothing(void *monitor) {
    const lc_thread_adapter *const target = thread_adapter();
    lc_call_result result = LC_CALL_DONE;
    target->lock(monitor);
    while (result == LC_CALL_DONE) {
        result = target->wait(monitor);
    }
    target->unlock(monitor);
    return result;
}

static lc_call_result block(void *argument) {
    const lc_thread_adapter *const target = thread_adapter();
    blocked_call *const call = argument;
    const lc_call_result result = call->blocker == THREAD_SLEEP ? target->sleep(lc_long_time())
                                  : call->blocker == THREAD_WAIT
                                      ? wait_for_nothing(call->monitor)
                                      : target->join(call->joinee->thread);
    if (result == LC_CALL_INTERRUPTED && lc_promises(LC_THREAD_WAKE_CLEARS)) {
        call->status_was_left = thread_status_is_set();
    }
    return result;
}

void thread_interrupt_call(thread_blocker blocker, caller_moment moment) {
    static const char *const names[] = {"sleep", "wait", "join"};
    static const char *const expectations[] = {
        "an interrupted sleep returns early, and says so",
        "an interrupted wait returns, and says so",
        "an interrupted join returns while the other thread lives, and says so"};
    const lc_thread_adapter *const target = thread_adapter();
    blocked_call *const call = lc_new(sizeof *call);
    call->blocker = blocker;
    if (blocker == THREAD_WAIT) {
        call->monitor = caller_made(target->create_monitor(), "create_monitor");
    } else if (blocker == THREAD_JOIN) {
        call->joinee = thread_start_joinee();
    }

    caller *const blocked = thread_hold(block, call);
    caller_interrupt(blocked, moment);
    const lc_call_result result = caller_await(blocked, expectations[blocker]);
    if (blocker != THREAD_SLEEP || !caller_outslept(blocked)) {
        LC_CHECK(blocker != THREAD_SLEEP || blocked->took_ns < lc_long_time() / 2,
                 expectations[blocker], "it slept on for %d s and then returned %s",
                 (int)(blocked->took_ns / LC_SECONDS), caller_result_name(result));
        caller_check(expectations[blocker], names[blocker], result, LC_CALL_INTERRUPTED);
        LC_CHECK(!call->status_was_left, "a call that reports an interrupt clears the status",
                 "the status was still set after %s", names[blocker]);
        lc_exercised();
    }

    caller_finish(blocked);
    if (blocker == THREAD_WAIT) {
        target->destroy_monitor(call->monitor);
    } else if (blocker == THREAD_JOIN) {
        thread_finish_joinee(call->joinee);
    }
}

const char *thread_unless_it_throws(void) {
    return thread_adapter()->throws != 0 ? NULL : "the adapter lists no form of throw in `throws`";
}
