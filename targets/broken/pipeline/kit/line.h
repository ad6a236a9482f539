/*
 * A correct poison-pill pipeline in steps, for as many pills as producers. A broken pipeline
 * replaces some of them in its `steps`.
 */
#ifndef BROKEN_PIPELINE_KIT_LINE_H
#define BROKEN_PIPELINE_KIT_LINE_H

#include <lastcall/pipeline.h>
#include <lcr/queue.h>
#include <lcr/thread.h>

#include <stdatomic.h>

#define LINE_MAX_THREADS 8
#define PILL NULL

typedef struct line {
    lc_flow_config config;
    lcr_queue *queue;
    atomic_uint producers_begun;
    atomic_uint pills_taken;
    atomic_bool stopping;
    lcr_thread *threads[LINE_MAX_THREADS]; /* producers first */
} line;

/* NULL stands for the correct step. */
typedef struct line_steps {
    void (*end_producer)(line *self, int error);
    bool (*take_pill)(line *self); /* true if the consumer goes on */
    void (*stop)(line *self);
} line_steps;

extern const line_steps steps;

void line_place_pill(line *self);

/* The adapter's operations. */
void *line_start(const lc_flow_config *config);
void line_stop(void *self);
void line_finish(void *self);

#define BROKEN_PIPELINE(title)                                                     \
    LC_PIPELINE_ADAPTER(.name = (title),                                           \
                        .limits = LC_ABORTS_ON_NO_MEMORY | LC_ABORTS_ON_NO_THREAD, \
                        .start = line_start, .finish = line_finish, .stop = line_stop)

#endif
