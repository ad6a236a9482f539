/* Takes ThreadSanitizer's reports as data, in the process that it watches. */
#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"
#include "harness/worker/races/findings.h"

#include <stdio.h>
#include <string.h>

extern int __tsan_get_report_data(void *report, const char **kind, int *count, int *stacks,
                                  int *accesses, int *places, int *mutexes, int *threads,
                                  int *unique_threads, void **sleep_trace, uintptr_t trace_size);
extern int __tsan_get_report_stack(void *report, uintptr_t index, void **trace, uintptr_t size);
extern int __tsan_get_report_mop(void *report, uintptr_t index, int *thread, void **address,
                                 int *size, int *writes, int *is_atomic, void **trace,
                                 uintptr_t trace_size);
extern int __tsan_get_report_thread(void *report, uintptr_t index, int *thread, uint64_t *tid,
                                    int *running, const char **name, int *parent, void **trace,
                                    uintptr_t trace_size);

/* The worker reads symbols and applies suppressions itself, and the runtime prints nothing. */
const char *__tsan_default_options(void);
INTERPOSE const char *__tsan_default_options(void) {
    return "symbolize=0 exitcode=0 atexit_sleep_ms=0 die_after_fork=0 report_thread_leaks=0 "
           "report_signal_unsafe=0 suppress_equal_addresses=0 second_deadlock_stack=0 "
           "allocator_may_return_null=1 handle_segv=0 handle_sigbus=0 handle_sigfpe=0 "
           "print_summary=0 history_size=4";
}

static void take_frames(backtrace_frames *stack, void *const *trace) {
    /* The runtime gives the address of the call, and the worker deals in return addresses. */
    for (; stack->count < MAX_FRAMES && trace[stack->count] != NULL; stack->count++) {
        stack->at[stack->count] = (const char *)trace[stack->count] + 1;
    }
}

static unsigned thread_number(void *report, int thread_count, int wanted) {
    for (int i = 0; i < thread_count; i++) {
        int number = 0;
        int unused = 0;
        uint64_t tid = 0;
        const char *name = NULL;
        void *trace[MAX_FRAMES];
        __tsan_get_report_thread(report, (uintptr_t)i, &number, &tid, &unused, &name, &unused,
                                 trace, MAX_FRAMES);
        if (number == wanted) {
            return sched_id_of_tid((int)tid);
        }
    }
    return 0;
}

static uintptr_t take_access(void *report, int thread_count, finding *found) {
    finding_side *const side = &found->sides[found->side_count];
    void *trace[MAX_FRAMES] = {0};
    void *address = NULL;
    int number = 0;
    int size = 0;
    int writes = 0;
    int is_atomic = 0;
    __tsan_get_report_mop(report, found->side_count++, &number, &address, &size, &writes,
                          &is_atomic, trace, MAX_FRAMES);
    take_frames(&side->stack, trace);
    find_accessor(side, sched_owner_of);
    side->thread = thread_number(report, thread_count, number);
    RAW(snprintf)
    (side->what, sizeof side->what, "%s%s %d byte%s", is_atomic ? "atomically " : "",
     writes ? "writes" : "reads", size, size == 1 ? "" : "s");
    return (uintptr_t)address;
}

static void take_lock_stack(void *report, finding *found) {
    finding_side *const side = &found->sides[found->side_count];
    void *trace[MAX_FRAMES] = {0};
    __tsan_get_report_stack(report, found->side_count++, trace, MAX_FRAMES);
    take_frames(&side->stack, trace);
    side->thread = sched_thread_id();
    RAW(snprintf)(side->what, sizeof side->what, "takes a lock while it holds another");
}

static void take_report(void *report) {
    const char *kind = NULL;
    void *sleep_trace[MAX_FRAMES];
    int stacks = 0;
    int accesses = 0;
    int threads = 0;
    int unused = 0;
    if (!sched_is_present()) {
        return;
    }
    __tsan_get_report_data(report, &kind, &unused, &stacks, &accesses, &unused, &unused, &threads,
                           &unused, sleep_trace, MAX_FRAMES);
    static finding found;
    found = (finding){0};
    uintptr_t address = 0;
    if (RAW(strcmp)(kind, "lock-order-inversion") == 0) {
        found.kind = STOP_LOCK_ORDER;
        while (found.side_count < 2 && (int)found.side_count < stacks) {
            take_lock_stack(report, &found);
        }
    } else if (accesses > 0) {
        found.kind =
            RAW(strncmp)(kind, "heap-use-after-free", 19) == 0 ? STOP_USE_AFTER_FREE : STOP_RACE;
        while (found.side_count < 2 && (int)found.side_count < accesses) {
            address = take_access(report, threads, &found);
        }
    } else {
        return; /* misuse of a mutex, which the scheduler reports itself */
    }
    add_finding(&found, address);
}

/* __tsan::OnReport, which the runtime lets a program replace. True keeps the report unprinted. */
bool _ZN6__tsan8OnReportEPKNS_10ReportDescEb(void *report, bool was_suppressed);
INTERPOSE bool _ZN6__tsan8OnReportEPKNS_10ReportDescEb(void *report, bool was_suppressed) {
    if (!was_suppressed) {
        take_report(report);
    }
    return true;
}
