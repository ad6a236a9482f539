#include "harness/rules/queue/fixture/fixture.h"

/* Each client asks for more than the queue can give it, so only the close ends its calls. */
static void close_under(queue_fixture *fixture, unsigned producers, unsigned consumers) {
    const caller_moment moment = caller_any_moment();
    caller *callers[2 * QUEUE_MOST_CLIENTS];
    const unsigned count = producers + consumers;
    for (unsigned i = 0; i < count; i++) {
        callers[i] = queue_hold(i < producers ? queue_producer(fixture, queue_overfill(fixture))
                                              : queue_consumer(fixture, QUEUE_MOST_ITEMS));
    }
    for (unsigned i = 0; i < count; i++) {
        caller_reach(callers[i], moment);
    }
    queue_close(fixture);
    for (unsigned i = 0; i < count; i++) {
        const bool puts = i < producers;
        const char *const expected = puts ? "close releases every blocked producer"
                                          : "close releases every blocked consumer";
        const lc_call_result result = caller_await(callers[i], expected);
        if (!puts || result != LC_CALL_DONE) {
            caller_check(expected, puts ? "put" : "take", result, LC_CALL_CLOSED);
            lc_exercised();
        }
        caller_finish(callers[i]);
    }
    const char *const refused = "a closed queue refuses a put";
    lc_expect(refused);
    caller_check(refused, "put", queue_serve(queue_producer(fixture, 1)), LC_CALL_CLOSED);
    queue_close_books_after_close(fixture);
}

static void blocked_producers(void) {
    queue_fixture *const fixture = queue_open();
    close_under(fixture, queue_shape_producers(), 0);
}

static void blocked_consumers(void) {
    queue_fixture *const fixture = queue_open();
    queue_serve_all(queue_producer(fixture, lc_shape("queued", 0, 1)),
                    "an empty queue takes an item");
    close_under(fixture, 0, queue_shape_consumers());
}

static void both_sides(void) {
    queue_fixture *const fixture = queue_open();
    const unsigned producers = queue_shape_producers();
    close_under(fixture, producers, queue_shape_consumers());
}

static void generated(void) { queue_check_history("close"); }

LC_RULE(.id = "queue.close-wakes-all", .level = LC_PROMISED,
        .statement = "Close releases every blocked producer and consumer and, if promised, keeps "
                     "what was queued.",
        .source = "JCiP 7.2.1",
        .reason = "One waiter that sleeps through the close holds up the whole shutdown.",
        .mend = "Set the flag under the lock and broadcast on both conditions. In take, look for "
                "items before looking at the flag.",
        .needs = {.operations = "close", .no_limits = LC_OWNER_THREAD_ONLY},
        .scenarios = {{"blocked-consumers", blocked_consumers, .effort = 50},
                      {"blocked-producers", blocked_producers, .effort = 50},
                      {"both-sides", both_sides},
                      LC_GENERATED(generated, .effort = 100)});
