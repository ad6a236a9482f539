#include "faults/fault.h"

#include <errno.h>
#include <lastcall/adapter.h>

static bool applies(const offered_call *call) {
    return call->kind == CALL_NEW_DESCRIPTOR || call->kind == CALL_OPEN ||
           call->kind == CALL_ACCEPT;
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->error = EMFILE;
}

FAULT(.name = "no-descriptor",
      .summary = "A call that makes a descriptor fails with EMFILE, as at the limit on open files.",
      .ruled_out_by = LC_ABORTS_ON_NO_DESCRIPTOR, .applies = applies, .strike = strike);
