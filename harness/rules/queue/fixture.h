/* A queue under test, with a ledger of the items that went in and came out. */
#ifndef HARNESS_RULES_QUEUE_FIXTURE_H
#define HARNESS_RULES_QUEUE_FIXTURE_H

#include "harness/rules/thread/caller.h"

#include <lastcall/queue.h>

enum { QUEUE_MOST_ITEMS = 64, QUEUE_MOST_CLIENTS = 3 };

typedef struct queue_item {
    lc_counter producer; /* its number, from 1 */
    lc_counter accepted, taken;
} queue_item;

typedef struct queue_fixture {
    void *queue;
    unsigned capacity;
    bool judges_order_and_bound;
    lc_counter clients, offered, accepted, takes_begun, taken;
    queue_item items[QUEUE_MOST_ITEMS];
} queue_fixture;

/* One side of a queue, used by one thread. */
typedef struct queue_client {
    queue_fixture *fixture;
    int number;
    unsigned calls; /* it stops earlier, at the first that does not succeed */
    bool puts;
    bool timed;
    int newest_from[QUEUE_MOST_ITEMS]; /* by producer: the number of the last item seen */
} queue_client;

static inline const lc_queue_adapter *queue_adapter(void) { return lc_adapter(); }

/* Its capacity is a shape. */
queue_fixture *queue_open(void);
/* Takes what is left, checks the ledger and destroys the queue. No client may be in a call. */
void queue_close_books(queue_fixture *fixture);
/* The same for a queue that was closed, which may have dropped items unless it promises not to. */
void queue_close_books_after_close(queue_fixture *fixture);

queue_client *queue_producer(queue_fixture *fixture, unsigned puts);
queue_client *queue_consumer(queue_fixture *fixture, unsigned takes);
/* Makes the client's calls here, and returns the last result. */
lc_call_result queue_serve(void *client);
/* The same, where every call must succeed. */
void queue_serve_all(queue_client *client, const char *expected);
/* A thread that will make them, held back for now. */
caller *queue_hold(queue_client *client);

/* Shapes that heed the adapter's limits. */
unsigned queue_shape_producers(void);
unsigned queue_shape_consumers(void);
/* More puts than any queue of this capacity is likely to hold, unless it is unbounded. */
unsigned queue_overfill(const queue_fixture *fixture);

/* Producers and consumers pass a few items each through the queue. */
void queue_run_traffic(queue_fixture *fixture);

#endif
