#include "harness/sched/watch/crash.h"

#include "harness/sched/turns/thread.h"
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

void stop_at_crash(const siginfo_t *details, const ucontext_t *context) {
    const int number = details->si_signo;
    if (sched.record == NULL) {
        RAW(signal)(number, SIG_DFL);
        RAW(raise)(number);
        return;
    }
    const unsigned id = this_thread != NULL ? this_thread->id : 0;
    const bool is_bad_access = (number == SIGSEGV || number == SIGBUS) && details->si_code > 0;
    const bool is_near_null = details->si_code != SI_KERNEL && (uintptr_t)details->si_addr < 4096;
    if (is_bad_access) {
        heap_check_fault(details->si_addr);
    }
    if (is_bad_access && !is_near_null && holds_freed_pointer(context)) {
        sched_stop(STOP_USE_AFTER_FREE, "freed memory is left alone",
                   "thread %u followed a pointer that it read from freed memory", id);
    }
    sched_stop(STOP_CRASH, "the process lives on", "thread %u %s (SIG%s)", id,
               number == SIGABRT ? "aborted"
               : !is_bad_access  ? "got a fatal signal"
               : is_near_null    ? "followed a null pointer"
                                 : "touched an invalid address",
               sigabbrev_np(number));
}
