#include "harness/sched/model/processes/process.h"

#include "harness/sched/model/io/inherited.h"
#include "harness/sched/model/kernel.h"
#include "harness/sched/model/processes/births.h"
#include "harness/sched/model/processes/overtime.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/threads/lifecycle.h"
#include "harness/sched/model/time/signal_timers.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/watch/exiting.h"
#include "harness/sched/watch/heap.h"

static bool exit_allowed;
static pid_t own_process;

void sched_allow_exit(void) { exit_allowed = true; }
void note_own_process(void) { own_process = (pid_t)KERNEL(getpid); }
bool sched_has_process(void) { return sched.record != NULL && KERNEL(getpid) == own_process; }

bool sched_is_root(void) {
    return sched_has_process() && (own_member == NULL || own_member->id == ROOT_ID);
}

static void show_whole_mask(const thread *self, signal_set added) {
    if (self != NULL && sched.options.controlled) {
        added |= signal_state_of(self)->mask;
    }
    KERNEL(rt_sigprocmask, SIG_BLOCK, &added, NULL, sizeof added);
}

/* It must not write to the record that it inherits. */
void leave_scheduler(void) {
    if (sched.record != NULL) {
        if (sched.options.controlled) {
            clock_leave();
        }
        actions_give_back();
        show_whole_mask(this_thread, 0);
        sched.record = NULL;
        sched.options = (sched_options){0};
        sched.tracing = sched.traps_calls = sched.follows_children = false;
        own_member = NULL;
        this_thread = NULL;
    }
}

static _Thread_local bool is_forking;

bool is_within_fork(void) { return is_forking; }

static void before_fork(void) {
    is_forking = true;
    if (this_thread == NULL || !child_is_followed()) {
        heap_lock();
    }
    if (this_thread != NULL && !child_is_followed()) {
        note_company();
    }
}

static void after_fork(void) {
    is_forking = false;
    heap_unlock();
}

static void after_fork_in_child(void) {
    after_fork();
    if (!sched_has_process()) {
        leave_scheduler();
    }
}

void process_prepare(void) { pthread_atfork(before_fork, after_fork, after_fork_in_child); }

void process_begin(void) {
    note_own_process();
    if (sched.follows_children) {
        note_supervisors_streams();
    }
    handover *const left = &sched.record->handover;
    if (left->is_under_way && sched.options.controlled) {
        clock_advance(left->now, true);
        alarm_take_over(&left->alarm);
        note_company();
    }
    left->is_under_way = false;
}

/* A child of vfork shares the memory, and so seems to be the thread that made it. */
static thread *caller_in_own_process(void) {
    return managed_thread() != NULL && KERNEL(getpid) == own_process ? this_thread : NULL;
}

void expect_program_in(member *loader) {
    handover *const left = &sched.record->handover;
    left->member = (unsigned)(loader - tree.members);
    left->began = raw_clock(CLOCK_MONOTONIC);
    left->used = loader == own_member ? raw_clock(CLOCK_PROCESS_CPUTIME_ID) : 0;
    left->awaited = loader->pid;
    loader->is_loading = true;
}

static void prepare_to_load(thread *self) {
    STAY_INSIDE(self);
    open_tree_once();
    tree.seats[self->seat].likeness.decisions = ++self->decisions;
    own_member->leaver = self->seat;
    own_member->has_leaver = true;
    expect_program_in(own_member);
}

bool sched_is_awaited(sched_record *record) {
    pid_t own = (pid_t)KERNEL(getpid);
    return atomic_compare_exchange_strong(&record->handover.awaited, &own, 0);
}

/*
 * A round count keeps a program's decisions in their places when the shell before it takes a few
 * more steps, as it does in a larger environment.
 */
static thread *adopt_after_exec(void) {
    enum { ROUND = 1 << 16 };
    const thread before = tree.seats[own_member->leaver].likeness;
    seats_remove_all(own_member);
    thread_reuse_id(before.id);
    thread *const self = thread_adopt("main");
    const bool is_first = sched.record->figures.choices == 0 && tree.last_id == ROOT_ID;
    self->decisions = is_first ? 0 : (before.decisions / ROUND + 1) * ROUND;
    alarm_take_over(&sched.record->handover.alarm);
    return self;
}

void process_join(void) {
    note_own_process();
    const bool is_spawned = !own_member->has_leaver;
    thread *const self = is_spawned ? thread_adopt("main") : adopt_after_exec();
    STAY_INSIDE(self);
    note_inherited_descriptors();
    kernel_changed();
    sched_progress();
    sched_trace(EVENT_STEP, "starts the program %s", own_member->name);
    own_member->has_leaver = own_member->holds_parent = false;
    own_member->is_loading = false;
    sched.record->handover.is_under_way = false;
    if (is_spawned) {
        answer(member_with_id(own_member->parent_id));
        await_turn_at_door(self);
    }
    sched.record->running_tid = self->tid;
}

/* The next program has no handler for the watchdog's signal until it has been loaded. */
void sched_before_exec(const void *site) {
    thread *const self = caller_in_own_process();
    if (self != NULL && sched.follows_children) {
        end_overtime();
        take_step(self, STEP_EXEC, NULL, site);
    }
    if (self != NULL) {
        sched.record->handover =
            (handover){.is_under_way = true, .now = clock_read(false), .alarm = alarm_setting()};
        if (sched.follows_children) {
            prepare_to_load(self);
        }
        traps_calls = false;
        show_whole_mask(self, bit_of(PROBE_SIGNAL));
    }
}

void sched_after_failed_exec(void) {
    if (caller_in_own_process() != NULL) {
        const signal_set own = ~for_the_kernel(~bit_of(PROBE_SIGNAL));
        KERNEL(rt_sigprocmask, SIG_UNBLOCK, &own, NULL, sizeof own);
        traps_calls = true;
        sched.record->handover.is_under_way = false;
        sched.record->handover.awaited = 0;
        if (own_member != NULL) {
            own_member->is_loading = own_member->has_leaver = false;
        }
    }
}

void before_exit(const char *name, int status, const void *site) {
    thread *const self = caller_in_own_process();
    if (self == NULL) {
        return;
    }
    end_overtime();
    take_step(self, STEP_RESUME, NULL, site);
    if (!exit_allowed && !sched.options.whole_program) {
        sched_stop(STOP_CRASH, "the process lives on", "thread %u called %s(%d)", self->id, name,
                   status);
    }
    if (sched.options.whole_program && sched_is_root() && (status & 0xff) != 0 &&
        !excuses_error_exit(&sched.record->sweep)) {
        sched_stop(STOP_CRASH, "the program exits with status 0", "thread %u called %s(%d)",
                   self->id, name, status);
    }
    sched_trace(EVENT_STEP, "calls %s(%d)", name, status);
    if (name[0] != '_') {
        note_exit_begins(self);
    }
}

void sched_note_return_from_main(void) {
    thread *const self = caller_in_own_process();
    if (self != NULL) {
        end_overtime();
        sched_trace(EVENT_STEP, "returns from main");
        note_exit_begins(self);
    }
}
