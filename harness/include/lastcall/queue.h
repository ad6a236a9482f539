/* The adapter of a blocking queue. Its items are pointers, and never NULL. */
#ifndef LASTCALL_QUEUE_H
#define LASTCALL_QUEUE_H

#include <lastcall/blocking.h>

#define LC_QUEUE_FIFO LC_PROMISE(0)        /* one producer's items come out in its order */
#define LC_QUEUE_BOUNDED LC_PROMISE(1)     /* it holds no more than `capacity` items */
#define LC_QUEUE_CLOSE_KEEPS LC_PROMISE(2) /* items queued before a close can still be taken */

/* Limits beyond those of adapter.h. */
#define LC_QUEUE_ONE_PRODUCER LC_LIMIT(8) /* two puts may not overlap */
#define LC_QUEUE_ONE_CONSUMER LC_LIMIT(9) /* two takes may not overlap */

typedef struct lc_queue_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* With room for at least `capacity` items, which is 1 or more. NULL means that it failed. */
    void *(*create)(size_t capacity);
    /* These two block while it is full or empty, and move an item only with LC_CALL_DONE. */
    lc_call_result (*put)(void *queue, void *item);
    lc_call_result (*take)(void *queue, void **item);
    /* No call overlaps it. */
    void (*destroy)(void *queue);

    /* The rest is optional. */

    lc_call_result (*put_within)(void *queue, void *item, int64_t timeout_ns);
    lc_call_result (*take_within)(void *queue, void **item, int64_t timeout_ns);
    /* Does not wait for takes. Then puts give LC_CALL_CLOSED, as do takes once it is empty. */
    void (*close)(void *queue);

    /* See blocking.h. With them, `put` and `take` must answer an interrupt. */
    void *(*start_thread)(lc_thread_body body, void *argument);
    void (*interrupt)(void *thread);
    void (*finish_thread)(void *thread);

    /* The calls that are blocked give LC_CALL_CANCELLED. The queue stays open, with its items. */
    void (*abort)(void *queue);

    const char *forbids; /* see adapter.h */
} lc_queue_adapter;

#define LC_QUEUE_ADAPTER(...) LC_ADAPTER_("queue", lc_queue_adapter, __VA_ARGS__)

#endif
