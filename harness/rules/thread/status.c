#include "harness/rules/thread/fixture/fixture.h"

typedef struct exchange {
    unsigned rounds;
    lc_counter ready, sent;
} exchange;

static lc_call_result find_clear(void *unused) {
    (void)unused;
    LC_CHECK(!thread_status_is_set(), "only the interrupted thread's status is set",
             "a thread that nobody interrupted found its status set");
    return LC_CALL_DONE;
}

static lc_call_result query_then_clear(void *argument) {
    const lc_thread_adapter *const target = thread_adapter();
    exchange *const shared = argument;
    for (unsigned round = 1; round <= shared->rounds; round++) {
        lc_add(&shared->ready, 1);
        lc_await(&shared->sent, (int)round, NULL);
        if (target->interrupted != NULL) {
            LC_CHECK(target->interrupted(), "interrupt sets the status, and a query keeps it",
                     "the thread found its status clear");
            LC_CHECK(target->interrupted(), "a query keeps the status",
                     "the second query found it clear");
        }
        if (target->clear_interrupt != NULL) {
            LC_CHECK(target->clear_interrupt(), "test-and-clear reports a status that is set",
                     "it returned false after an interrupt");
            LC_CHECK(!thread_status_is_set(), "test-and-clear clears the status",
                     "it was still set afterwards");
        }
    }
    return LC_CALL_DONE;
}

static void set_query_clear(void) {
    const lc_thread_adapter *const target = thread_adapter();
    exchange *const shared = lc_new(sizeof *shared);
    shared->rounds = lc_shape("rounds", 1, 2);
    const unsigned interrupts = lc_shape("interrupts", 1, 2);
    caller *const subject = thread_hold(query_then_clear, shared);
    caller *const bystander = thread_hold(find_clear, NULL);
    caller_allow(subject);
    for (unsigned round = 1; round <= shared->rounds; round++) {
        lc_await(&shared->ready, (int)round, "reading and clearing the status do not block");
        for (unsigned i = 0; i < interrupts; i++) {
            target->interrupt(subject->thread);
        }
        LC_CHECK(target->is_interrupted == NULL || target->is_interrupted(subject->thread),
                 "interrupt sets the status", "another thread found it clear");
        caller_await(bystander, "reading the status does not block");
        lc_add(&shared->sent, 1);
    }
    caller_await(subject, "reading and clearing the status do not block");
    lc_exercised();
    caller_finish(bystander);
    caller_finish(subject);
}

static lc_call_result clear_during_and_after(void *argument) {
    const lc_thread_adapter *const target = thread_adapter();
    exchange *const shared = argument;
    const bool during = target->clear_interrupt();
    lc_await(&shared->sent, 1, NULL);
    const bool after = target->clear_interrupt();
    LC_CHECK(during != after, "test-and-clear reports a racing interrupt once, then or later",
             "it was reported %s", during ? "twice" : "by neither call");
    return LC_CALL_DONE;
}

static void clear_races_interrupt(void) {
    exchange *const shared = lc_new(sizeof *shared);
    caller *const subject = thread_hold(clear_during_and_after, shared);
    caller_interrupt(subject, CALLER_RACING);
    lc_add(&shared->sent, 1);
    caller_await(subject, "clearing the status does not block");
    lc_exercised();
    caller_finish(subject);
}

LC_RULE(.id = "thread.status", .level = LC_PROMISED,
        .statement = "An interrupt sets its thread's status, a query keeps it, and only "
                     "test-and-clear clears it.",
        .source = "JCiP 7.1.1",
        .reason = "The status is the only record of the request. If looking erases it, code "
                  "further up the stack never learns that it should stop.",
        .mend = "Keep one flag for each thread. Read it in the query; exchange it in one step in "
                "test-and-clear.",
        .needs = {.operations = "interrupt " THREAD_STATUS_OPERATIONS},
        .scenarios = {{"set-query-clear", set_query_clear, .effort = 50},
                      {"clear-races-interrupt", clear_races_interrupt,
                       .needs = {.operations = "clear_interrupt"}}});
