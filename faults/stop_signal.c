#include "faults/stop_signal.h"

#include "faults/fault.h"

static bool applies(const offered_call *call) { return call->kind == CALL_STEP; }

static fault_aim aim(const offered_call *call, unsigned variant) {
    if (call->stops_sent != (variant == STOP_AGAIN ? 1 : 0)) {
        return AIM_PASS_BY;
    }
    const bool is_due = (variant == STOP_AFTER_LONG_IDLING && call->idle == IDLE_FOR_LONG) ||
                        (variant == STOP_AFTER_BRIEF_IDLING && call->idle != NOT_IDLE);
    if (is_due) {
        return AIM_STRIKE;
    }
    /* A daemon's timers would crowd out the steps of its work. */
    return variant == STOP_AFTER_BRIEF_IDLING && call->is_worn ? AIM_PASS_BY : AIM_COUNT;
}

static void strike(offered_call *call, unsigned variant, unsigned strikes) {
    (void)strikes;
    call->is_stopped_as_idle = aim(call, variant) == AIM_STRIKE;
}

/* A sweep has two forms, once and twice, of which its planner makes the variants. */
FAULT(.name = STOP_SIGNAL,
      .summary = "A whole program gets SIGTERM from outside: at each step in turn, when it is "
                 "idle, and twice.",
      .never_persists = true, .needs_control = true, .effect = "came", .variants = 2,
      .applies = applies, .aim = aim, .strike = strike);
