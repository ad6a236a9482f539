/* What the interposers of descriptors share. */
#ifndef HARNESS_SCHED_ENTRY_DESCRIPTORS_H
#define HARNESS_SCHED_ENTRY_DESCRIPTORS_H

#include "harness/sched/entry/interpose.h"

/* Takes the step of making a descriptor. False, with errno set, if a fault refuses it. */
bool may_make_descriptor(const char *name, const void *site);
/* Notes a descriptor whose other end is in this process, and returns it. */
int note_descriptor(int descriptor, const void *site);
void note_leads_outside(int descriptor);
bool leads_outside(int descriptor);
/* Whether it is an end of a pipe or socket pair that the target made. */
bool is_own_pair(int descriptor);
/* Notes that the target has been told that its next call in these directions will not block. */
void note_readiness(int descriptor, short events);
/* The events of epoll need not name the descriptor, so such a one always counts as found ready. */
void note_under_epoll(int descriptor);
/* Whether it was found ready. That holds for one call. */
bool take_readiness(int descriptor, short direction);
/* See sched_watch_descriptor. */
void check_descriptor_is_open(const char *name, int descriptor, const void *site);
/*
 * What the target does before it writes or closes comes before what it does after it has read or
 * polled. The detectors are told so for all descriptors at once, since ends are hard to pair.
 */
void order_before_output(int descriptor, const void *site);
void order_after_input(const void *site);
void timer_closed(int descriptor);

bool is_ready_for(int descriptor, short events);
bool is_nonblocking(int descriptor);
/* SO_RCVTIMEO for POLLIN, else SO_SNDTIMEO. FOREVER if there is none. */
int64_t socket_timeout(int descriptor, short events);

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
void hold_file(held_file *file);
void let_go_of(const held_file *file);

/* Blocks until the file is ready. Returns 0, or the errno of the call that waited. Needs control.
 */
int await_file(thread *self, held_file *file, short events);

/* ---- io_faults.c ---- */

#define IO_CALL(of_kind, named, at, on, bytes) \
    ((offered_call){                           \
        .kind = (of_kind), .name = (named), .site = (at), .descriptor = (on), .size = (bytes)})

/*
 * Offers a call on a descriptor, and acts out any stall, if it `may_wait`. The caller then fails
 * with `error`, if that is set, or moves at most `size` bytes.
 */
void offer_io(thread *self, offered_call *call, held_file *file, bool may_wait);
/* Whether any fault is armed, and the call is one that they can reach. */
bool faults_may_strike(const void *site);
/* Changes each time that faults are lifted. */
unsigned fault_spell(void);
file_kind kind_of_file(int descriptor);

#endif
