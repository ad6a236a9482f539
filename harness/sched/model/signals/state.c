#include "harness/sched/model/signals/state.h"

static signal_state states[MAX_THREADS];
static void (*taken_listener)(siginfo_t *details);

signal_state *signal_state_of(const thread *owner) { return &states[owner->slot]; }

void when_signal_is_taken(void (*listener)(siginfo_t *details)) { taken_listener = listener; }

void note_signal_taken(siginfo_t *details) { taken_listener(details); }

bool sched_handler_acted(void) {
    return this_thread != NULL && signal_state_of(this_thread)->handler_acted;
}

unsigned sched_interrupted_calls(void) {
    return this_thread != NULL ? signal_state_of(this_thread)->interrupted_calls : 0;
}
