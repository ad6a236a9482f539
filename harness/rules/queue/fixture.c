#include "harness/rules/queue/fixture.h"

#define EXACTLY_ONCE "queue.exactly-once"

static void create(void *argument) {
    queue_fixture *const fixture = argument;
    fixture->queue = queue_adapter()->create(fixture->capacity);
}

queue_fixture *queue_open(void) {
    queue_fixture *const fixture = lc_new(sizeof *fixture);
    fixture->capacity = lc_shape("capacity", 1, 3);
    lc_try(create, fixture);
    if (lc_fault_count("no-memory") == 0) {
        caller_made(fixture->queue, "create");
    }
    return fixture;
}

static queue_client *new_client(queue_fixture *fixture, unsigned calls, bool puts) {
    queue_client *const client = lc_new(sizeof *client);
    client->fixture = fixture;
    client->number = lc_add(&fixture->clients, 1);
    client->calls = calls;
    client->puts = puts;
    return client;
}

queue_client *queue_producer(queue_fixture *fixture, unsigned puts) {
    return new_client(fixture, puts, true);
}

queue_client *queue_consumer(queue_fixture *fixture, unsigned takes) {
    return new_client(fixture, takes, false);
}

static lc_call_result put_one(queue_client *client) {
    const lc_queue_adapter *const target = queue_adapter();
    queue_fixture *const fixture = client->fixture;
    queue_item *const item = &fixture->items[lc_add(&fixture->offered, 1) - 1];
    lc_add(&item->producer, client->number);
    const lc_call_result result = client->timed
                                      ? target->put_within(fixture->queue, item, lc_short_time())
                                      : target->put(fixture->queue, item);
    if (result == LC_CALL_DONE) {
        lc_add(&item->accepted, 1);
        /* Every take that has begun may have removed an item, so this is the least it can hold. */
        const int accepted = lc_add(&fixture->accepted, 1);
        const int held = accepted - lc_count(&fixture->takes_begun);
        LC_CHECK(held <= (int)fixture->capacity || !fixture->judges_order_and_bound ||
                     !lc_promises(LC_QUEUE_BOUNDED),
                 "a put waits while the queue is full", "a queue of capacity %u held %d items",
                 fixture->capacity, held);
    }
    return result;
}

/* Numbers items from 1, in the order in which they were offered. */
static int number_of(const queue_fixture *fixture, const void *item) {
    for (int i = 0; i < lc_count(&fixture->offered); i++) {
        if (item == &fixture->items[i]) {
            return i + 1;
        }
    }
    lc_fail_rule(EXACTLY_ONCE, "a take returns an item that was put", "it returned %s",
                 item == NULL ? "NULL" : "another pointer");
}

static lc_call_result take_one(queue_client *client) {
    const lc_queue_adapter *const target = queue_adapter();
    queue_fixture *const fixture = client->fixture;
    void *taken = NULL;
    lc_add(&fixture->takes_begun, 1);
    const lc_call_result result = client->timed
                                      ? target->take_within(fixture->queue, &taken, lc_short_time())
                                      : target->take(fixture->queue, &taken);
    if (result != LC_CALL_DONE) {
        return result;
    }
    const int number = number_of(fixture, taken);
    queue_item *const item = &fixture->items[number - 1];
    if (lc_add(&item->taken, 1) > 1) {
        lc_fail_rule(EXACTLY_ONCE, "each item is taken once", "item %d was taken twice", number);
    }
    lc_add(&fixture->taken, 1);
    int *const newest = &client->newest_from[lc_count(&item->producer)];
    LC_CHECK(number > *newest || !fixture->judges_order_and_bound || !lc_promises(LC_QUEUE_FIFO),
             "one producer's items come out in its order", "item %d came out after item %d", number,
             *newest);
    *newest = number;
    return result;
}

lc_call_result queue_serve(void *client) {
    queue_client *const self = client;
    lc_call_result result = LC_CALL_DONE;
    for (unsigned i = 0; i < self->calls && result == LC_CALL_DONE; i++) {
        result = self->puts ? put_one(self) : take_one(self);
    }
    return result;
}

void queue_serve_all(queue_client *client, const char *expected) {
    lc_expect(expected);
    caller_check(expected, client->puts ? "put" : "take", queue_serve(client), LC_CALL_DONE);
    lc_expect(NULL);
}

caller *queue_hold(queue_client *client) {
    return caller_hold(CALLER_THREADS(queue_adapter()), queue_serve, client);
}

unsigned queue_shape_producers(void) {
    return lc_limited(LC_QUEUE_ONE_PRODUCER) ? 1 : lc_shape("producers", 1, QUEUE_MOST_CLIENTS);
}

unsigned queue_shape_consumers(void) {
    return lc_limited(LC_QUEUE_ONE_CONSUMER) ? 1 : lc_shape("consumers", 1, QUEUE_MOST_CLIENTS);
}

unsigned queue_overfill(const queue_fixture *fixture) {
    return lc_promises(LC_QUEUE_BOUNDED) ? fixture->capacity + 1 : 17;
}

void queue_run_traffic(queue_fixture *fixture) {
    const char *const expected = "with producers and consumers at work, every item gets through";
    const unsigned producers = queue_shape_producers();
    const unsigned consumers = queue_shape_consumers();
    const unsigned each = lc_shape("items", 1, 4);
    const unsigned total = producers * each;
    caller *callers[2 * QUEUE_MOST_CLIENTS];
    const unsigned count = producers + consumers;
    for (unsigned i = 0; i < count; i++) {
        callers[i] = queue_hold(i < producers
                                    ? queue_producer(fixture, each)
                                    : queue_consumer(fixture, (total + i - producers) / consumers));
    }
    const unsigned head_start = lc_variant("head-start", "none|producers|consumers");
    for (unsigned i = 0; i < count; i++) {
        if (head_start == (i < producers ? 1 : 2)) {
            caller_reach(callers[i], CALLER_BLOCKED);
        }
    }
    for (unsigned i = 0; i < count; i++) {
        caller_allow(callers[i]);
    }
    for (unsigned i = 0; i < count; i++) {
        caller_check(expected, i < producers ? "put" : "take", caller_await(callers[i], expected),
                     LC_CALL_DONE);
        caller_finish(callers[i]);
    }
}

static void check_ledger(const queue_fixture *fixture, bool may_drop) {
    for (int i = 0; i < lc_count(&fixture->offered); i++) {
        const queue_item *const item = &fixture->items[i];
        if (lc_count(&item->taken) > lc_count(&item->accepted)) {
            lc_fail_rule(EXACTLY_ONCE, "a put that does not succeed queues nothing",
                         "item %d was refused, and came out all the same", i + 1);
        }
        LC_CHECK(may_drop || lc_count(&item->taken) == lc_count(&item->accepted),
                 "each item that was put can be taken", "item %d never came out", i + 1);
    }
}

void queue_close_books(queue_fixture *fixture) {
    const int left = lc_count(&fixture->accepted) - lc_count(&fixture->taken);
    queue_serve_all(queue_consumer(fixture, left > 0 ? (unsigned)left : 0),
                    "each item that was put can be taken");
    check_ledger(fixture, false);

    /* Anything still in there would come out ahead of one last item. */
    caller *const last = queue_hold(queue_consumer(fixture, 1));
    caller_reach(last, CALLER_BLOCKED);
    check_ledger(fixture, true);
    queue_serve_all(queue_producer(fixture, 1), "an empty queue takes an item");
    const char *const expected = "a put wakes a waiting take";
    caller_check(expected, "take", caller_await(last, expected), LC_CALL_DONE);
    caller_finish(last);
    check_ledger(fixture, false);
    queue_adapter()->destroy(fixture->queue);
}

void queue_close_books_after_close(queue_fixture *fixture) {
    const char *const expected = "takes from a closed queue end with LC_CALL_CLOSED";
    lc_expect(expected);
    caller_check(expected, "take", queue_serve(queue_consumer(fixture, QUEUE_MOST_ITEMS)),
                 LC_CALL_CLOSED);
    lc_expect(NULL);
    check_ledger(fixture, !lc_promises(LC_QUEUE_CLOSE_KEEPS));
    queue_adapter()->destroy(fixture->queue);
}
