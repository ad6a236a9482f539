#include "faults/fault.h"

#include <limits.h>

enum { HALF, ALL_BUT_ONE_BYTE, VARIANTS };

/* A small write to a pipe is atomic, and code that signals through a socket counts on the same. */
static bool applies(const offered_call *call) {
    return call->kind == CALL_WRITE && call->file != FILE_OTHER &&
           call->size > (call->file == FILE_ON_DISK ? 1 : PIPE_BUF);
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)strikes;
    call->size = variant == HALF ? call->size / 2 : call->size - 1;
}

FAULT(.name = "short-write",
      .summary = "A write to a file, or a large one to a pipe or socket, takes only a part of the "
                 "bytes.",
      .style = FAULT_AMBIENT, .effect = "took only a part of the bytes", .variants = VARIANTS,
      .applies = applies, .strike = strike);
