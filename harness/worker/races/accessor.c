#include "harness/worker/races/findings.h"

static bool is_marker(const void *frame) {
    return (uintptr_t)frame - (uintptr_t)detector_enter <= 1;
}

void find_accessor(finding_side *side, code_owner (*owner_of)(const void *address)) {
    const backtrace_frames *const stack = &side->stack;
    unsigned foreign_frames = 0;
    side->accessor = MAX_FRAMES;
    for (unsigned i = 0; i < stack->count; i++) {
        const code_owner owner = owner_of((const char *)stack->at[i] - 1);
        if (is_marker(stack->at[i])) {
            side->accessor = i + 1;
            return;
        }
        if (owner == CODE_OF_TARGET) {
            side->accessor = foreign_frames <= 1 ? i : MAX_FRAMES;
            return;
        }
        foreign_frames += owner == CODE_OF_DETECTOR ? 1 : 2;
    }
}
