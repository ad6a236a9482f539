/* Opening, syncing and renaming files, and I/O at an offset. */
#ifndef HARNESS_SCHED_MODEL_IO_FILES_H
#define HARNESS_SCHED_MODEL_IO_FILES_H

#include "harness/sched/model/kernel.h"

#include <sys/types.h>

/*
 * Takes the step of opening a file and offers it. False, with errno set, if a fault refuses it. A
 * NULL path is one that will be made up.
 */
bool may_open_file(const char *name, int folder, const char *path, int flags, const void *site);
/* Notes a descriptor that the real call has returned, and returns it. */
int note_opened_file(int descriptor, int flags, const void *site);
/* The two above, around the real call or a wait for the other end of a FIFO. */
int open_file(const char *name, int folder, const char *path, int flags, mode_t mode,
              const void *site);

ssize_t transfer_at(bool writes, int descriptor, void *buffer, size_t size, off64_t offset,
                    const void *site);
int sync_file(bool only_data, int descriptor, const void *site);
/* As may_open_file. */
bool may_rename(const void *site);

#endif
