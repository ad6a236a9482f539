#include "faults/fault.h"

#include <errno.h>
#include <lastcall/adapter.h>

static bool applies(const offered_call *call) { return call->kind == CALL_THREAD_CREATE; }

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->error = EAGAIN;
}

FAULT(.name = "no-thread",
      .summary = "Starting a thread fails with EAGAIN, as at a process or memory limit.",
      .ruled_out_by = LC_ABORTS_ON_NO_THREAD, .applies = applies, .strike = strike);
