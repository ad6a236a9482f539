/* The reference queue as lastcall's operations. */
#ifndef ADAPTERS_REFERENCE_KIT_QUEUE_H
#define ADAPTERS_REFERENCE_KIT_QUEUE_H

#include "adapters/reference/kit/threads.h"

#include <lastcall/queue.h>
#include <lcr/queue.h>

static inline void *create(size_t capacity) { return lcr_queue_create(capacity); }
static inline void destroy(void *queue) { lcr_queue_destroy(queue); }

static inline lc_call_result put(void *queue, void *item) {
    return call_result(lcr_queue_put(queue, item, LCR_NEVER));
}

static inline lc_call_result take(void *queue, void **item) {
    return call_result(lcr_queue_take(queue, item, LCR_NEVER));
}

#endif
