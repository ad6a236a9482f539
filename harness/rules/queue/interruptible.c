#include "harness/rules/queue/fixture/fixture.h"

static void interrupt_client(queue_fixture *fixture, queue_client *client, const char *expected) {
    caller *const blocked = queue_hold(client);
    caller_interrupt(blocked, caller_any_moment());
    const lc_call_result result = caller_await(blocked, expected);
    if (result == LC_CALL_DONE && client->puts) {
        lc_not_applicable("the queue never filled up");
    } else {
        caller_check(expected, client->puts ? "put" : "take", result, LC_CALL_INTERRUPTED);
        lc_exercised();
    }
    caller_finish(blocked);
    queue_close_books(fixture);
}

static void producer_ahead(void) {
    queue_fixture *const fixture = queue_open();
    interrupt_client(fixture, queue_producer(fixture, queue_overfill(fixture)),
                     "a producer blocked on a full queue answers an interrupt");
}

static void consumer_ahead(void) {
    queue_fixture *const fixture = queue_open();
    interrupt_client(fixture, queue_consumer(fixture, 1),
                     "a consumer blocked on an empty queue answers an interrupt");
}

/* Two clients wait, and one is interrupted just as the other side makes way for one. */
static void hand_on_wakeup(bool puts) {
    const char *const expected = "a wakeup that an interrupted call does not use goes to the next";
    queue_fixture *const fixture = queue_open();
    if (puts) {
        queue_serve_all(queue_producer(fixture, fixture->capacity), "a queue holds its capacity");
    }
    caller *waiters[2];
    for (size_t i = 0; i < COUNT_OF(waiters); i++) {
        waiters[i] = queue_hold(puts ? queue_producer(fixture, 1) : queue_consumer(fixture, 1));
        caller_reach(waiters[i], CALLER_BLOCKED);
    }
    queue_client *const other = puts ? queue_consumer(fixture, 1) : queue_producer(fixture, 1);
    queue_serve_all(other, "a call that need not wait succeeds");
    caller_interrupt(waiters[0], CALLER_RACING);
    if (caller_await(waiters[0], "a blocked call answers an interrupt") == LC_CALL_DONE) {
        queue_serve_all(other, "a call that need not wait succeeds");
    }
    caller_check(expected, puts ? "put" : "take", caller_await(waiters[1], expected), LC_CALL_DONE);
    lc_exercised();
    caller_finish(waiters[0]);
    caller_finish(waiters[1]);
    queue_close_books(fixture);
}

static void two_producers(void) { hand_on_wakeup(true); }
static void two_consumers(void) { hand_on_wakeup(false); }

static void generated(void) { queue_check_history(NULL); }

LC_RULE(.id = "queue.interruptible", .level = LC_PROMISED,
        .statement = "A blocked put or take answers an interrupt, and strands no other waiter.",
        .source = "JCiP 7.1.1",
        .reason = "A producer that is cancelled by a flag never looks at it again once the queue "
                  "is full and its consumer has gone.",
        .mend = "Make the cancel wake the queue's waits, and check it in their loops.",
        .needs = {.operations = "interrupt", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {{"producer-ahead", producer_ahead, .effort = 50},
                      {"consumer-ahead", consumer_ahead, .effort = 50},
                      {"two-producers", two_producers,
                       .needs = {.promises = LC_QUEUE_BOUNDED, .no_limits = LC_QUEUE_ONE_PRODUCER},
                       .effort = 50},
                      {"two-consumers", two_consumers,
                       .needs = {.no_limits = LC_QUEUE_ONE_CONSUMER}, .effort = 50},
                      LC_GENERATED(generated, .effort = 60)});
