/* Makes each memory access of an instrumented target a place to switch. */
#include "harness/sched/hooks/hooks.h"

static bool hooked;

bool target_has_hooks(void) { return hooked; }

void note_hooked_target(void) { hooked = true; }

int order_for_detector(int order) { return sched_sight()->uses_fences ? __ATOMIC_SEQ_CST : order; }

void before_access(step_kind kind, const volatile void *address, const void *site) {
    thread *const self = managed_thread();
    if (self != NULL) {
        take_step(self, kind, (const void *)address, site);
        heap_check_use((const void *)address,
                       kind == STEP_READ || kind == STEP_ATOMIC_READ ? "reads from" : "writes to");
    }
}
