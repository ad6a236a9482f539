#include "harness/rules/queue/fixture/fixture.h"

static void traffic(void) {
    queue_fixture *const fixture = queue_open();
    fixture->judges_order_and_bound = true;
    queue_run_traffic(fixture);
    queue_close_books(fixture);
    lc_exercised();
}

static void finish_puts(caller *producer, const char *expected) {
    caller_check(expected, "put", caller_await(producer, expected), LC_CALL_DONE);
    caller_finish(producer);
}

/* Producers press on a full queue, and after each take have time to overfill it. */
static void slow_consumer(void) {
    const char *const expected = "a take makes room for a waiting put";
    queue_fixture *const fixture = queue_open();
    fixture->judges_order_and_bound = true;
    const unsigned producers = queue_shape_producers();
    const unsigned each = fixture->capacity + 1;
    caller *callers[QUEUE_MOST_CLIENTS];
    for (unsigned i = 0; i < producers; i++) {
        callers[i] = queue_hold(queue_producer(fixture, each));
        caller_allow(callers[i]);
    }
    queue_client *const consumer = queue_consumer(fixture, 1);
    for (unsigned i = 0; i < producers * each; i++) {
        lc_settle();
        queue_serve_all(consumer, expected);
    }
    for (unsigned i = 0; i < producers; i++) {
        finish_puts(callers[i], expected);
    }
    queue_close_books(fixture);
    lc_exercised();
}

/* A new put reaches the free slot ahead of the one that was woken for it. */
static void overtaken(void) {
    const char *const expected = "a take makes room for a waiting put";
    queue_fixture *const fixture = queue_open();
    fixture->judges_order_and_bound = true;
    caller *const waiter = queue_hold(queue_producer(fixture, fixture->capacity + 1));
    caller *const newcomer = queue_hold(queue_producer(fixture, 1));
    queue_client *const consumer = queue_consumer(fixture, 1);
    caller_reach(waiter, CALLER_BLOCKED);
    queue_serve_all(consumer, expected);
    caller_allow(newcomer);
    lc_settle();
    consumer->calls = fixture->capacity + 1;
    queue_serve_all(consumer, expected);
    finish_puts(waiter, expected);
    finish_puts(newcomer, expected);
    queue_close_books(fixture);
    lc_exercised();
}

static const char *unless_either_is_promised(void) {
    return lc_promises(LC_QUEUE_FIFO) || lc_promises(LC_QUEUE_BOUNDED)
               ? NULL
               : "the adapter promises neither LC_QUEUE_FIFO nor LC_QUEUE_BOUNDED";
}

static void generated(void) { queue_check_history("put"); }

LC_RULE(.id = "queue.order-and-bound", .level = LC_PROMISED,
        .statement = "Items come out in the order in which they went in, and the queue never holds "
                     "more than its capacity.",
        .source = "JCiP 5.3",
        .reason = "The bound is what slows producers down, and a poison pill relies on the order.",
        .mend = "Wait in a while loop: between the signal and the wakeup, another thread can take "
                "the free slot.",
        .needs = {.no_limits = LC_OWNER_THREAD_ONLY, .unless = unless_either_is_promised},
        .scenarios = {
            {"slow-consumer", slow_consumer, .effort = 50},
            {"traffic", traffic},
            {"overtaken", overtaken, .needs = {.no_limits = LC_QUEUE_ONE_PRODUCER}, .effort = 15},
            LC_GENERATED(generated, .effort = 60)});
