#include "harness/sched/watch/crash.h"

#include "base/path.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/places.h"
#include "harness/sched/watch/endings.h"
#include "harness/sched/watch/handlers.h"
#include "harness/sched/watch/heap.h"

#include <string.h>

/* A pointer read from freed memory is made of the bytes that the heap fills it with. */
static bool holds_freed_pointer(const ucontext_t *context) {
    uintptr_t freed;
    memset(&freed, FREED_BYTE, sizeof freed);
    uintptr_t registers[20];
    memcpy(registers, &context->uc_mcontext, sizeof registers);
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        if (registers[i] - freed + 4096 < 8192) {
            return true;
        }
    }
    return false;
}

bool is_crash_signal(int number) {
    return number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL ||
           number == SIGABRT || number == SIGTRAP || number == SIGSYS;
}

void die_of(int number) {
    KERNEL(rt_sigaction, number, &(kernel_action){.handler = SIG_DFL}, NULL, sizeof(uint64_t));
    KERNEL(rt_sigprocmask, SIG_UNBLOCK, &(uint64_t){UINT64_C(1) << (number - 1)}, NULL,
           sizeof(uint64_t));
    KERNEL(tgkill, KERNEL(getpid), KERNEL(gettid), number);
    KERNEL(exit_group, 128 + number);
    __builtin_unreachable();
}

/* The model may be the first to touch the library's data, in a call from the library's code. */
static void check_for_unloaded(const siginfo_t *details, const ucontext_t *context) {
    const char *const counter = program_counter_of(context);
    const void *const site = this_thread != NULL ? this_thread->next.site : NULL;
    const mapped_module *const gone = unloaded_module_at(details->si_addr);
    if (gone == NULL) {
        return;
    }
    const bool is_in_call = !is_target_code(counter) && unloaded_module_at(site) != NULL;
    const bool runs_it = is_in_call || unloaded_module_at(counter) != NULL;
    run_stop *const stop = &sched.record->stop;
    stop->lost = LOST_TO_DLCLOSE;
    stop->lost_by = gone->unloaded_by;
    stop->freed_at = gone->unloaded_at;
    /* A site is a return address, and so lies just past its line. */
    stop->used_at =
        !runs_it ? NULL : sched_place(is_in_call || counter == site ? site : counter + 1);
    sched_stop(STOP_CRASH, "a library is unloaded only when nothing needs it",
               "thread %u %s that dlclose unmapped, in %s", sched_thread_id(),
               runs_it ? "runs code" : "touches data", base_name(gone->path));
}

/* It comes while this process lacks the turn, and is no failure of a child's own. */
static void heed_sender(const siginfo_t *details) {
    if (!tree_is_wide() || details->si_code > 0 || details->si_code == SI_TIMER ||
        details->si_pid == own_member->pid) {
        return;
    }
    if (own_member->id != ROOT_ID) {
        die_of(details->si_signo);
    }
    tree.is_over = true;
}

void stop_at_crash(const siginfo_t *details, const ucontext_t *context) {
    const int number = details->si_signo;
    if (sched.record == NULL) {
        RAW(signal)(number, SIG_DFL);
        RAW(raise)(number);
        return;
    }
    heed_sender(details);
    const unsigned id = this_thread != NULL ? this_thread->id : 0;
    const bool is_bad_access = (number == SIGSEGV || number == SIGBUS) && details->si_code > 0;
    const bool is_near_null = details->si_code != SI_KERNEL && (uintptr_t)details->si_addr < 4096;
    if (is_bad_access) {
        heap_check_fault(details->si_addr);
        check_for_unloaded(details, context);
    }
    if (is_bad_access && !is_near_null && holds_freed_pointer(context)) {
        sched_stop(STOP_USE_AFTER_FREE, "freed memory is left alone",
                   "thread %u followed a pointer that it read from freed memory", id);
    }
    const char *const deed = number == SIGABRT ? "aborted"
                             : !is_bad_access  ? "got a fatal signal"
                             : is_near_null    ? "followed a null pointer"
                                               : "touched an invalid address";
    thread *const self = managed_thread();
    if (self == NULL || own_member == NULL || own_member->id == ROOT_ID) {
        sched_stop(STOP_CRASH, "the process lives on", "thread %u %s (SIG%s)", id, deed,
                   sigabbrev_np(number));
    }
    go_inside(self);
    record_own_ending(ENDING_GRAVE, STOP_CRASH, "thread %u %s (SIG%s)", id, deed,
                      sigabbrev_np(number));
    sched_trace(EVENT_STEP, "ends process %u with SIG%s", own_member->id, sigabbrev_np(number));
    announce_leaving(self);
    die_of(number);
}
