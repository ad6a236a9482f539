/*
 * The kernel stamps files by the real clock. The target is shown when that was on the virtual one:
 * exactly where the model saw the change, and otherwise when it first saw the stamp.
 */
#ifndef HARNESS_SCHED_MODEL_TIME_FILE_TIMES_H
#define HARNESS_SCHED_MODEL_TIME_FILE_TIMES_H

#include <stdbool.h>
#include <sys/stat.h>

void file_times_begin(void);
/* The target has just opened an empty file for writing. */
void file_times_note_opening(int descriptor, bool is_emptied);
/* It has just written to it. */
void file_times_note_change(int descriptor);
/* The target has just set the times of the file, as by utimensat. */
void file_times_note_setting(int folder, const char *path, const struct timespec *times, int flags);
void file_times_translate(struct stat *status);
void file_times_translate_extended(struct statx *status);

#endif
