/*
 * N producers and M consumers around one queue. However a producer ends, it queues a poison pill
 * behind its items, and the consumer that takes the last pill releases the others.
 */
#ifndef LCR_PIPELINE_H
#define LCR_PIPELINE_H

#include <lcr/queue.h>

LCR_BEGIN_DECLS

typedef struct lcr_pipeline lcr_pipeline;

typedef struct lcr_pipeline_config {
    unsigned producers;
    unsigned consumers;
    size_t capacity; /* at least 1, or LCR_UNBOUNDED */
    void *context;
    /* Gives the next item of producer 0, 1, 2..., or NULL at its end. A throw ends that producer.
     */
    int (*produce)(void *context, unsigned producer, void **item);
    /* After an error the consumer goes on. One that ends its thread is not replaced. */
    int (*consume)(void *context, void *item);
    /* Optional. Gets each item that was produced and will not be consumed. It must not throw. */
    void (*refuse)(void *context, void *item);
} lcr_pipeline_config;

/* Fails with LCR_INVALID, LCR_NO_MEMORY or LCR_NO_THREAD, and then has produced nothing. */
lcr_status lcr_pipeline_start(lcr_pipeline **pipeline, const lcr_pipeline_config *config);
/* Interrupts the producers and asks them for no more. What they queued is still consumed. */
void lcr_pipeline_stop(lcr_pipeline *pipeline);
/* LCR_OK once every thread has ended. */
lcr_status lcr_pipeline_await(lcr_pipeline *pipeline, lcr_deadline deadline);
/*
 * Waits whatever interrupts come, and frees. No call may overlap it. LCR_OK; LCR_FAILED, with the
 * first throw in `*error` unless that is NULL; or LCR_NO_MEMORY if the queue could not grow.
 * A producer that answers a stop with LCR_INTERRUPTED has not failed.
 */
lcr_status lcr_pipeline_finish(lcr_pipeline *pipeline, int *error);

LCR_END_DECLS

#endif
