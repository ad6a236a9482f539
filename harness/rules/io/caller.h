/* A thread that makes one call on a line. */
#ifndef HARNESS_RULES_IO_CALLER_H
#define HARNESS_RULES_IO_CALLER_H

#include "harness/rules/io/line.h"

typedef struct io_caller {
    const line *wire;
    lc_actor *actor;
    void *thread;        /* the adapter's handle; set before `ready` */
    lc_io_result result; /* read it after io_caller_finish */
    lc_counter ready, returned, dismissed;
} io_caller;

/* Returns when the call is about to begin. */
io_caller *io_caller_start(const line *wire, const char *name);
/*
 * Cancels the call, early or once it blocks, as the adapter allows. False if it had ended by
 * itself, in which case nothing was cancelled.
 */
bool io_caller_cancel(io_caller *user);
/* Waits for the call's end, as `expected` says, and for the thread's. */
lc_io_result io_caller_finish(io_caller *user, const char *expected);

#endif
