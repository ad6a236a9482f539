#include "faults/fault.h"

/* Short of the hour after which a wait that the jump drew out would count as a hang. */
#define JUMP_NS INT64_C(600000000000)

static bool applies(const offered_call *call) { return call->kind == CALL_CLOCK; }

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)strikes;
    call->wall_shift_ns = variant == 0 ? JUMP_NS : -JUMP_NS;
}

FAULT(.name = "clock-jump",
      .summary = "The wall clock is set ten minutes forward or back. The monotonic clock goes on.",
      .style = FAULT_AMBIENT, .never_persists = true, .needs_control = true,
      .effect = "was followed by a jump of the wall clock", .variants = 2, .applies = applies,
      .strike = strike);
