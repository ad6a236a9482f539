/* Time itself moves on, so the timeout is true: the other threads were that slow. */
#include "faults/fault.h"

static bool applies(const offered_call *call) { return call->kind == CALL_TIMER; }

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->timer_fires = true;
}

FAULT(.name = "early-timeout",
      .summary = "A timeout runs out while other threads could still run, as on a stalled machine.",
      .style = FAULT_AMBIENT, .never_persists = true, .needs_control = true,
      .effect = "ran out while threads could still run", .applies = applies, .strike = strike);
