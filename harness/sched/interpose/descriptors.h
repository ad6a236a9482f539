/* What the interposers of descriptors share. */
#ifndef HARNESS_SCHED_INTERPOSE_DESCRIPTORS_H
#define HARNESS_SCHED_INTERPOSE_DESCRIPTORS_H

#include "harness/sched/interpose/interpose.h"

/* Whether the kernel's answer may have changed since `*seen`, which it updates. */
bool descriptors_changed_since(uint64_t *seen);
/* Takes the step of making a descriptor. False, with errno set, if a fault refuses it. */
bool may_make_descriptor(const char *name, const void *site);
/* Notes a descriptor whose other end is in this process, and returns it. */
int note_descriptor(int descriptor, const void *site);
void note_leads_outside(int descriptor);
bool leads_outside(int descriptor);
void timer_closed(int descriptor);

bool is_ready_for(int descriptor, short events);
bool is_nonblocking(int descriptor);

/*
 * A blocked call holds on to the open file, not to its number, so close does not wake it. This is
 * such a hold: a private duplicate, made when it is first needed and closed at the end of the
 * block.
 */
typedef struct held_file {
    int number; /* as the caller knows it */
    int usable; /* the duplicate, once there is one */
} held_file;

#define HELD_FILE(name, descriptor) \
    __attribute__((cleanup(let_go_of))) held_file name = {(descriptor), (descriptor)}
void let_go_of(const held_file *file);

/* Blocks until the file is ready. Returns 0, or the errno of the call that waited. Needs control.
 */
int await_file(thread *self, held_file *file, short events);

/* Acts out a fault's stall, which shutdown of a socket ends and nothing else does. */
void stall(thread *self, held_file *file, int64_t duration_ns);

#endif
