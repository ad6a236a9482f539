/*
 * Faults for stdio, which writes and closes from inside libc. It does so through a table of
 * functions that all streams on files share, narrow or wide, and some of those are replaced. libc
 * still does the buffering and keeps the error flags.
 */
#ifndef HARNESS_SCHED_MODEL_IO_STREAMS_H
#define HARNESS_SCHED_MODEL_IO_STREAMS_H

#include "base/macros.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

/* Lets faults reach the standard streams of a whole program, and what it reads through stdio. */
void streams_begin(void);

/* Takes the step of opening a stream and offers it. False, with errno set, if a fault refuses it.
 */
bool may_open_stream(const char *name, const char *path, const char *mode, const void *site);
/* Both take what the real call returned, and return that. The first is for a new descriptor. */
FILE *note_opened_stream(FILE *stream, const void *site);
FILE *expose_to_faults(FILE *stream, const void *site);

int flush_stream(FILE *stream, bool closes, const void *site);
int print_to_descriptor(int descriptor, const char *format, va_list arguments, const void *site)
    PRINTF_LIKE(2, 0);

#endif
