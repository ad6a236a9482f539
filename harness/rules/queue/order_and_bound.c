#include "harness/rules/queue/fixture.h"

static void traffic(void) {
    queue_fixture *const fixture = queue_open();
    fixture->judges_order_and_bound = true;
    queue_run_traffic(fixture);
    queue_close_books(fixture);
    lc_exercised();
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
        caller_check(expected, "put", caller_await(callers[i], expected), LC_CALL_DONE);
        caller_finish(callers[i]);
    }
    queue_close_books(fixture);
    lc_exercised();
}

static const char *unless_either_is_promised(void) {
    return lc_promises(LC_QUEUE_FIFO) || lc_promises(LC_QUEUE_BOUNDED)
               ? NULL
               : "the adapter promises neither LC_QUEUE_FIFO nor LC_QUEUE_BOUNDED";
}

LC_RULE(.id = "queue.order-and-bound", .level = LC_PROMISED,
        .statement = "Items come out in the order in which they went in, and the queue never holds "
                     "more than its capacity.",
        .source = "JCiP 5.3",
        .reason = "The bound is what slows producers down, and a poison pill relies on the order.",
        .mend = "Wait in a while loop: between the signal and the wakeup, another thread can take "
                "the free slot.",
        .needs = {.no_limits = LC_OWNER_THREAD_ONLY, .unless = unless_either_is_promised},
        .scenarios = {{"slow-consumer", slow_consumer, .effort = 50}, {"traffic", traffic}});
