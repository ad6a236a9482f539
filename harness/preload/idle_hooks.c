/*
 * With hooks/plain.c this makes liblastcall-hooks, which lets an instrumented program link and run
 * by itself. Under `lastcall exec` the preloaded library's hooks come first.
 */
#include "harness/sched/entry/hooks/hooks.h"

void before_access(step_kind kind, const volatile void *address, const void *site) {
    (void)kind;
    (void)address;
    (void)site;
}

int order_for_detector(step_kind kind, int order) {
    (void)kind;
    return order;
}

void note_fence(int order) { (void)order; }

bool sched_is_controlled(void) { return false; }

bool frames_are_watched;

void frames_note_entry(uintptr_t stack, const void *return_address) {
    (void)stack;
    (void)return_address;
}

void frames_note_exit(uintptr_t stack) { (void)stack; }
