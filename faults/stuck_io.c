#include "faults/fault.h"

enum { FOR_GOOD, FOR_A_TIME, VARIANTS };

#define STALL_NS INT64_C(30000000000)

static bool applies(const offered_call *call) { return call->may_stall; }

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)strikes;
    call->stall_ns = variant == FOR_GOOD ? INT64_MAX : STALL_NS;
}

FAULT(.name = "stuck-io",
      .summary = "A read, write, accept, connect or fsync blocks, for 30 seconds or for good. "
                 "Closing the descriptor does not wake it.",
      .effect = "got stuck", .variants = VARIANTS, .applies = applies, .strike = strike);
