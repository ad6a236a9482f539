/* C++'s library orders some things with atomics of its own, which no race detector sees. */
#include "harness/preload/races.h"
#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"

#define RELEASE_POINTER _ZNSt15__exception_ptr13exception_ptr10_M_releaseEv
#define READY_AT_THREAD_EXIT _ZNSt13__future_base13_State_baseV211_Make_ready6_M_setEv

void __cxa_end_catch(void);
void RELEASE_POINTER(void *const *pointer);
void READY_AT_THREAD_EXIT(void *request);

/*
 * The last thread to let go of a shared exception destroys it. A handler does not say which one it
 * had, and handlers alone order nothing among themselves.
 */
static char ended_handlers;
static char released_pointers;

INTERPOSE void __cxa_end_catch(void) {
    detector_release(&ended_handlers);
    detector_acquire(&released_pointers);
    RAW(__cxa_end_catch)();
}

INTERPOSE void RELEASE_POINTER(void *const *pointer) {
    if (*pointer != NULL) {
        detector_release(&released_pointers);
        detector_acquire(&released_pointers);
        detector_acquire(&ended_handlers);
    }
    RAW(RELEASE_POINTER)(pointer);
}

INTERPOSE void READY_AT_THREAD_EXIT(void *request) {
    races_note_unseen("libstdc++, which fulfils a promise at a thread's exit,");
    RAW(READY_AT_THREAD_EXIT)(request);
}
