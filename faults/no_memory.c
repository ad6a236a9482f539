#include "faults/fault.h"

#include <errno.h>
#include <lastcall/adapter.h>

static bool applies(const offered_call *call) {
    return (call->kind == CALL_MALLOC || call->kind == CALL_CALLOC || call->kind == CALL_REALLOC) &&
           call->size > 0;
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->error = ENOMEM;
}

FAULT(.name = "no-memory",
      .summary = "An allocation fails: malloc and its kin return NULL, and new throws.",
      .can_be_outwaited = true, .ruled_out_by = LC_ABORTS_ON_NO_MEMORY, .applies = applies,
      .strike = strike);
