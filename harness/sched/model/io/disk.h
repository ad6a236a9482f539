/*
 * What faults need to know about files on a disk, and what they do to them. A write that has not
 * been synced may yet be lost, and then fsync or close is what reports it.
 */
#ifndef HARNESS_SCHED_MODEL_IO_DISK_H
#define HARNESS_SCHED_MODEL_IO_DISK_H

#include "harness/sched/call.h"

/* Starts the record of a file that the target has just made or emptied. */
void disk_forget(int descriptor);
/* Offers a write to a file on a disk, and notes that it is not synced. */
void disk_offer_write(offered_call *call);
/* Offers an fsync. The caller makes the real one unless `error` is set. */
void disk_offer_sync(offered_call *call);
/* Offers a close, and cuts off what was lost. The caller then closes, whatever `error` says. */
void disk_offer_close(offered_call *call);

#endif
