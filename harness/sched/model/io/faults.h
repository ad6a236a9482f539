/* Tells the faults what an I/O call is aimed at, and acts out what they decide. */
#ifndef HARNESS_SCHED_MODEL_IO_FAULTS_H
#define HARNESS_SCHED_MODEL_IO_FAULTS_H

#include "harness/sched/model/io/waiting.h"

#define IO_CALL(of_kind, named, at, on, bytes) \
    ((offered_call){                           \
        .kind = (of_kind), .name = (named), .site = (at), .descriptor = (on), .size = (bytes)})

/*
 * Offers a call on a descriptor, and acts out any stall, if it `may_wait`. The caller then fails
 * with `error`, if that is set, or moves at most `size` bytes.
 */
void offer_io(thread *self, offered_call *call, held_file *file, bool may_wait);
/*
 * For a whole program's write to a file by a call that only the trap sees. Returns an error number,
 * and may lower `size` unless that is NULL.
 */
int offer_unnamed_write(thread *self, const char *name, int descriptor, long *size);
/* Where the target's code made the call that libc is in, or NULL. */
const void *innermost_target_site(void);
/* Whether any fault is armed, and the call is one that they can reach. */
bool faults_may_strike(const void *site);
file_kind kind_of_file(int descriptor);

#endif
