/* Writes a file whole or not at all. On failure `*error` is a message that the caller frees. */
#ifndef REPORTS_TEXT_ATOMIC_FILE_H
#define REPORTS_TEXT_ATOMIC_FILE_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Replaces a regular file in one step, keeping its permissions and any symbolic link to it.
 * `-`, /dev/stdout, /dev/fd/N, devices and FIFOs are written in place and never replaced.
 */
bool atomic_write(const char *path, const char *bytes, size_t size, char **error);

/* Finds a missing folder or permission before a long run, and changes nothing. */
bool atomic_can_write(const char *path, char **error);

/* True for `-` and /dev/stdout, where other output would spoil a report. */
bool path_is_stdout(const char *path);

#endif
