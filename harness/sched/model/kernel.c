#include "harness/sched/model/kernel.h"

#include <stdatomic.h>

static _Atomic uint64_t changes = 1;

void descriptors_changed(void) { atomic_fetch_add_explicit(&changes, 1, memory_order_relaxed); }

bool descriptors_changed_since(uint64_t *seen) {
    const uint64_t before = *seen;
    *seen = changes;
    return before != *seen;
}
