#include "harness/sched/model/signals/state.h"

static signal_state states[MAX_THREADS];

timer_hooks timers_of_signals;

signal_state *signal_state_of(const thread *owner) { return &states[owner->slot]; }

bool sched_handler_acted(void) {
    return this_thread != NULL && signal_state_of(this_thread)->handler_acted;
}

unsigned sched_interrupted_calls(void) {
    return this_thread != NULL ? signal_state_of(this_thread)->interrupted_calls : 0;
}
