/* What the io adapters of the reference library share. */
#ifndef TARGETS_ADAPTERS_REFERENCE_IO_GLUE_H
#define TARGETS_ADAPTERS_REFERENCE_IO_GLUE_H

#include <lastcall/io.h>

#include <lcr/thread.h>

#include <stdlib.h>
#include <unistd.h>

static inline lc_io_result io_result(lcr_status status) {
    switch (status) {
    case LCR_OK:
        return LC_IO_DONE;
    case LCR_INTERRUPTED:
        return LC_IO_CANCELLED;
    case LCR_CLOSED:
        return LC_IO_CLOSED;
    default:
        return LC_IO_FAILED;
    }
}

static inline void *current_thread(void) { return lcr_thread_self(); }

static inline void interrupt_thread(void *channel, void *thread) {
    (void)channel;
    lcr_thread_interrupt(thread);
}

/* A channel that is nothing but a descriptor. */
static inline void *keep_descriptor(int descriptor) {
    int *channel = malloc(sizeof *channel);
    if (channel != NULL) {
        *channel = descriptor;
    }
    return channel;
}

static inline int descriptor_of(const void *channel) { return *(const int *)channel; }

static inline void drop_descriptor(void *channel) {
    close(descriptor_of(channel));
    free(channel);
}

#endif
