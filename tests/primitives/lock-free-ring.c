/*
 * @summary A polled ring for one producer and one consumer, which rounds its capacity up.
 */
#include "polling.h"

#include <lastcall/queue.h>

enum { SLOTS = 4 };

typedef struct ring {
    atomic_uint head, tail;
    void *slots[SLOTS]; /* the consumer's from head to tail, and otherwise the producer's */
} ring;

static void *create(size_t capacity) { return capacity <= SLOTS ? calloc(1, sizeof(ring)) : NULL; }
static bool has_room(void *self) { return ((ring *)self)->tail - ((ring *)self)->head < SLOTS; }
static bool has_item(void *self) { return ((ring *)self)->tail != ((ring *)self)->head; }

static lc_call_result put_within(void *queue, void *item, int64_t timeout_ns) {
    ring *const self = queue;
    const lc_call_result result = poll_until(has_room, self, timeout_ns);
    if (result == LC_CALL_DONE) {
        self->slots[self->tail % SLOTS] = item;
        self->tail++;
    }
    return result;
}

static lc_call_result take_within(void *queue, void **item, int64_t timeout_ns) {
    ring *const self = queue;
    const lc_call_result result = poll_until(has_item, self, timeout_ns);
    if (result == LC_CALL_DONE) {
        *item = self->slots[self->head % SLOTS];
        self->head++;
    }
    return result;
}

static lc_call_result put(void *queue, void *item) { return put_within(queue, item, -1); }
static lc_call_result take(void *queue, void **item) { return take_within(queue, item, -1); }

LC_QUEUE_ADAPTER(.name = "lock-free-ring", .promises = LC_QUEUE_FIFO,
                 .limits = LC_QUEUE_ONE_PRODUCER | LC_QUEUE_ONE_CONSUMER, .create = create,
                 .put = put, .take = take, .destroy = free, .put_within = put_within,
                 .take_within = take_within, POLLED_THREADS);
