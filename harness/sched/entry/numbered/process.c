/* Threads, processes and the machine. A trap deals with clone itself. */
#include "harness/sched/model/processes/process.h"
#include "harness/sched/entry/numbered/numbered.h"
#include "harness/sched/model/frames.h"
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/model/locks/futex.h"
#include "harness/sched/model/machine.h"
#include "harness/sched/model/processes/children.h"
#include "harness/sched/model/processes/deaths.h"
#include "harness/sched/model/threads/lifecycle.h"

#include <sys/mman.h>

/* Newer than some of the headers that lastcall builds with, and the same on every machine. */
enum { FUTEX_WAITV = 449, FUTEX2_WAKE = 454, FUTEX2_WAIT, FUTEX2_REQUEUE };

PERFORMER(use_futex) { return futex_call(self, with, site); }

PERFORMER(use_newer_futex) {
    refuse_call(number == FUTEX_WAITV   ? "futex_waitv"
                : number == FUTEX2_WAKE ? "futex_wake"
                : number == FUTEX2_WAIT ? "futex_wait"
                                        : "futex_requeue");
}

PERFORMER(yield) {
    thread_yield(site);
    return 0;
}

PERFORMER(end_process) {
    if (sched.follows_children) {
        process_ends(self, INT(0), site);
    }
    return IN_KERNEL;
}

/* A child of clone leaves this way, with a status and with no exit handlers. */
PERFORMER(end_thread) {
    if (sched.follows_children && sched.live_count == 1) {
        return end_process(self, SYS_exit_group, with, site);
    }
    thread_end(self);
    return IN_KERNEL;
}

PERFORMER(open_process) {
    const long result = pass_to_kernel(self, number, with, site);
    return member_with_pid(INT(0)) != NULL ? note_descriptor((int)result, site) : result;
}

/* Its children could not name the other processes. */
PERFORMER(change_namespaces) {
    if (sched.follows_children && (with[number == SYS_setns] & CLONE_NEWPID) != 0) {
        refuse_call("a new namespace for process ids");
    }
    return pass_to_kernel(self, number, with, site);
}

PERFORMER(map_memory) {
    sched.shares_memory |=
        sched.follows_children &&
        (number == SYS_shmat || ((with[3] & MAP_SHARED) != 0 && (with[2] & PROT_WRITE) != 0));
    return pass_to_kernel(self, number, with, site);
}

PERFORMER(set_signal_stack) {
    const long result = pass_to_kernel(self, number, with, site);
    if (result == 0 && with[0] != 0) {
        frames_note_signal_stack(((const stack_t *)POINTER(0))->ss_sp);
    }
    return result;
}

PERFORMER(replace_program) {
    sched_before_exec(site);
    const long result = IN_KERNEL;
    sched_after_failed_exec();
    return result;
}

/* libc's own draws name temporary files, which runs in parallel must not share. */
PERFORMER(get_entropy) {
    return self->route.from_libc || with[0] == 0 ? IN_KERNEL
                                                 : fill_with_entropy(POINTER(0), SIZE(1));
}

PERFORMER(get_affinity) {
    if (!machine_is_pretended()) {
        return IN_KERNEL;
    }
    const int error = affinity_get(INT(0), SIZE(1), POINTER(2));
    return error == 0 ? (long)sizeof(long) : fail_with(error);
}

PERFORMER(set_affinity) {
    return machine_is_pretended() ? status_from(affinity_set(INT(0), SIZE(1), POINTER(2)))
                                  : IN_KERNEL;
}

PERFORMER(get_policy) { return policy_shown((int)IN_KERNEL); }

PERFORMER(set_policy) {
    const long result = IN_KERNEL;
    if (result == 0) {
        policy_note_change(INT(1));
    }
    return result;
}

static const numbered_call calls[] = {
    [SYS_futex] = {.perform = use_futex},
    [FUTEX_WAITV] = {.perform = use_newer_futex},
    [FUTEX2_WAKE] = {.perform = use_newer_futex},
    [FUTEX2_WAIT] = {.perform = use_newer_futex},
    [FUTEX2_REQUEUE] = {.perform = use_newer_futex},
    [SYS_sched_yield] = {.perform = yield, .is_step = STEP_ALWAYS},
    [SYS_exit] = {.perform = end_thread},
    [SYS_exit_group] = {.perform = end_process, .is_step = STEP_ALWAYS},
    [SYS_pidfd_open] = {.perform = open_process, .is_step = STEP_IN_LOOPS},
    [SYS_unshare] = {.perform = change_namespaces, .is_step = STEP_IN_LOOPS},
    [SYS_setns] = {.perform = change_namespaces, .is_step = STEP_IN_LOOPS},
    [SYS_mmap] = {.perform = map_memory, .is_step = STEP_IN_LOOPS},
    [SYS_shmat] = {.perform = map_memory, .is_step = STEP_IN_LOOPS},
    [SYS_sigaltstack] = {.perform = set_signal_stack, .is_step = STEP_IN_LOOPS},
    [SYS_execve] = {.perform = replace_program},
    [SYS_execveat] = {.perform = replace_program},
    [SYS_wait4] = {.perform = await_child, .is_step = STEP_ALWAYS},
    [SYS_waitid] = {.perform = await_child, .is_step = STEP_ALWAYS},
    [SYS_getrandom] = {.perform = get_entropy, .follows = AT(0)},
    [SYS_sched_getaffinity] = {.perform = get_affinity, .follows = AT(2)},
    [SYS_sched_setaffinity] = {.perform = set_affinity, .follows = AT(2)},
    [SYS_sched_getscheduler] = {.perform = get_policy},
    [SYS_sched_setscheduler] = {.perform = set_policy},
};

const numbered_area process_calls = {calls, COUNT_OF(calls)};
