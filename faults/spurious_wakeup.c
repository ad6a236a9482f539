/* Most runs go without it, since an extra wakeup can make up for a lost one. */
#include "faults/fault.h"

static bool applies(const offered_call *call) {
    return call->kind == CALL_COND_WAIT || call->kind == CALL_FUTEX_WAIT;
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->wakes_unasked = true;
}

FAULT(.name = "spurious-wakeup",
      .summary = "A wait on a condition or a futex ends though nobody signalled it.",
      .style = FAULT_AMBIENT, .never_persists = true, .effect = "was free to end without a signal",
      .applies = applies, .strike = strike);
