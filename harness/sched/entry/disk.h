/*
 * What faults need to know about files on a disk, and what they do to them. A write that has not
 * been synced may yet be lost, and then fsync or close is what reports it.
 */
#ifndef HARNESS_SCHED_ENTRY_DISK_H
#define HARNESS_SCHED_ENTRY_DISK_H

#include "harness/sched/entry/descriptors.h"

/* Starts the record of a file that the target has just made or emptied. */
void disk_forget(int descriptor);
/* Offers a write to a file on a disk, and notes that it is not synced. */
void disk_offer_write(offered_call *call);
/* Offers an fsync. The caller makes the real one unless `error` is set. */
void disk_offer_sync(offered_call *call);
/* Offers a close, and cuts off what was lost. The caller then closes, whatever `error` says. */
void disk_offer_close(offered_call *call);

/* Takes the step of opening a file and offers it. False, with errno set, if a fault refuses it. */
bool may_open_file(const char *name, int folder, const char *path, int flags, const void *site);
/* Notes a descriptor that open has returned, and returns it. */
int note_opened_file(int descriptor, const void *site);

#endif
