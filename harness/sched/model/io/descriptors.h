/* What is known of each descriptor. The kernel's own objects hold the state. */
#ifndef HARNESS_SCHED_MODEL_IO_DESCRIPTORS_H
#define HARNESS_SCHED_MODEL_IO_DESCRIPTORS_H

#include "harness/sched/model/kernel.h"

typedef enum descriptor_trait {
    /* 1 and 4 are POLLIN and POLLOUT: a poll has found it ready, which holds for one call. */
    IS_STORED = 0x02,     /* a file or folder that the target opened */
    GIVES_ENTROPY = 0x08, /* /dev/random or /dev/urandom */
    GIVES_SIGNALS = 0x10,
    IS_OWN_PAIR = 0x40,   /* an end of a pipe or socket pair that the target made */
    IS_UNDER_EPOLL = 0x80 /* whose events need not name it, so it always counts as found ready */
} descriptor_trait;

/* Notes a descriptor whose other end is in this process, and returns it. */
int note_descriptor(int descriptor, const void *site);
void note_leads_outside(int descriptor);
/* Notes that `copy` stands for the same open file, and returns it. */
int note_duplicate(int descriptor, int copy, const void *site);
void note_closed(int descriptor);
bool leads_outside(int descriptor);
int64_t descriptors_held(void);

void add_trait(int descriptor, descriptor_trait added);
bool has_trait(int descriptor, descriptor_trait trait);
/* Notes that the target has been told that its next call in these directions will not block. */
void note_readiness(int descriptor, short events);
bool take_readiness(int descriptor, short direction);

/* A number above 0 that the descriptor's duplicates share. 0 takes it away. */
void attach_timer(int descriptor, int timer);
int attached_timer(int descriptor);
/* -1 if there is none. */
int descriptor_with_timer(int timer);

/* Where the target opened a stream on it, or NULL. */
void note_stream(int descriptor, const void *site);
const void *stream_opened_at(int descriptor);

/* See sched_watch_descriptor. */
void check_descriptor_is_open(const char *name, int descriptor, const void *site);
/*
 * What the target does before it writes or closes comes before what it does after it has read or
 * polled. The detectors are told so for all descriptors at once, since ends are hard to pair.
 */
void order_before_output(int descriptor, const void *site);
void order_after_input(const void *site);

#endif
