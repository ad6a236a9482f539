/* Makes each memory access of an instrumented target a place to switch. */
#include "harness/sched/interpose/memory_hooks.h"

static bool hooked;

bool target_has_hooks(void) { return hooked; }

void note_hooked_target(void) { hooked = true; }

void before_access(step_kind kind, const volatile void *address, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, kind, (const void *)address, site);
        heap_check_use((const void *)address,
                       kind == STEP_READ || kind == STEP_ATOMIC_READ ? "reads from" : "writes to");
    }
}
