#include "harness/rules/thread/fixture/fixture.h"

/* `waiting` and `parcels` change only under the monitor's lock. */
typedef struct counter_desk {
    void *monitor;
    lc_counter waiting, parcels, collected, interrupt_sent;
} counter_desk;

static lc_call_result collect(void *argument) {
    const lc_thread_adapter *const target = thread_adapter();
    counter_desk *const desk = argument;
    lc_call_result result = LC_CALL_DONE;
    target->lock(desk->monitor);
    lc_add(&desk->waiting, 1);
    while (result == LC_CALL_DONE && lc_count(&desk->parcels) == 0) {
        result = target->wait(desk->monitor);
    }
    if (result == LC_CALL_DONE) {
        lc_add(&desk->parcels, -1);
        lc_add(&desk->collected, 1);
    }
    target->unlock(desk->monitor);
    return result;
}

static lc_call_result collect_despite_interrupt(void *argument) {
    const lc_thread_adapter *const target = thread_adapter();
    counter_desk *const desk = argument;
    const lc_call_result result = collect(desk);
    if (result == LC_CALL_DONE && (target->interrupted || target->clear_interrupt)) {
        lc_await(&desk->interrupt_sent, 1, NULL);
        LC_CHECK(thread_status_is_set(), "a waiter that takes the signal keeps the interrupt",
                 "wait returned LC_CALL_DONE and the status was clear");
    }
    return result;
}

static void deliver(counter_desk *desk) {
    const lc_thread_adapter *const target = thread_adapter();
    target->lock(desk->monitor);
    lc_add(&desk->parcels, 1);
    target->signal(desk->monitor);
    target->unlock(desk->monitor);
}

static void signal_and_interrupt(void) {
    const lc_thread_adapter *const target = thread_adapter();
    counter_desk *const desk = lc_new(sizeof *desk);
    desk->monitor = caller_made(target->create_monitor(), "create_monitor");
    const bool signal_first = lc_variant("first", "signal|interrupt") == 0;
    caller *const interrupted = thread_hold(collect_despite_interrupt, desk);
    caller *const other = thread_hold(collect, desk);
    caller_allow(interrupted);
    if (lc_variant("arrival", "in-turn|together") == 0) {
        lc_await(&desk->waiting, 1, "a free monitor can be locked");
    }
    caller_allow(other);
    lc_await(&desk->waiting, 2, "wait releases the monitor's lock");

    if (signal_first) {
        deliver(desk);
    }
    caller_interrupt(interrupted, CALLER_RACING);
    lc_add(&desk->interrupt_sent, 1);
    if (!signal_first) {
        deliver(desk);
    }
    lc_await(&desk->collected, 1, "one of two waiters gets the signal, though one is interrupted");
    if (caller_await(interrupted, "an interrupted wait returns") == LC_CALL_DONE) {
        deliver(desk);
    }
    const char *const expected = "a signal wakes the waiter that was not interrupted";
    caller_check(expected, "wait", caller_await(other, expected), LC_CALL_DONE);
    lc_exercised();

    caller_finish(interrupted);
    caller_finish(other);
    target->destroy_monitor(desk->monitor);
}

LC_RULE(.id = "thread.keeps-signal", .level = LC_PROMISED,
        .statement = "A waiter that is both signalled and interrupted either returns normally with "
                     "its status set, or leaves the signal to another waiter.",
        .source = "JDK",
        .reason = "If it leaves with the signal, another waiter sleeps beside work that is ready.",
        .mend = "When a signalled waiter finds itself interrupted, let the signal win or signal "
                "again before returning.",
        .needs = {.operations = "interrupt wait"},
        .scenarios = {{"signal-and-interrupt", signal_and_interrupt}});
