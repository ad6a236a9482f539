#include "harness/sched/model/processes/births.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/model/locks/cond.h"
#include "harness/sched/model/processes/process.h"
#include "harness/sched/model/signals/held.h"
#include "harness/sched/model/time/timers.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/watch/crash.h"
#include "harness/sched/watch/exiting.h"
#include "harness/sched/watch/trace.h"

#include <sys/wait.h>
#include <unistd.h>

static struct {
    birth_kind kind;
    member *child;
    unsigned seat;
    unsigned thread_id;
    signal_set mask;
} birth;

/* Its next child takes this process's place. */
static _Thread_local bool hands_on;

bool child_is_followed(void) { return sched.follows_children || hands_on; }

void open_tree_once(void) {
    if (own_member == NULL) {
        tree_open();
    }
}

static void seat_child(void) {
    thread unborn = {.id = next_thread_id()};
    birth.thread_id = unborn.id;
    birth.seat = seat_add(birth.child, &unborn);
    search_add_thread(&tree.seats[birth.seat].likeness);
}

void birth_begin(birth_kind kind) {
    birth.kind = kind;
    if (!hands_on) {
        open_tree_once();
        birth.child = member_add();
        birth.child->holds_parent = kind == BIRTH_VFORK;
        trace_make_room();
        sched_progress();
    }
    if (kind == BIRTH_SPAWN) {
        sched_trace(EVENT_STEP, "starts process %u", birth.child->id);
        expect_program_in(birth.child);
        return;
    }
    if (!hands_on) {
        seat_child();
    }
    /* A handler in the child would take it for its parent. */
    KERNEL(rt_sigprocmask, SIG_SETMASK, &(signal_set){EVERY_SIGNAL}, &birth.mask,
           sizeof birth.mask);
}

static void restore_mask(void) {
    KERNEL(rt_sigprocmask, SIG_SETMASK, &birth.mask, NULL, sizeof birth.mask);
}

static void become_only_thread(thread *self) {
    note_own_process();
    conds_note_fork();
    threads_leave_behind(self);
    thread_enter(self);
    for (int number = 1; number < NSIG; number++) {
        drop_held_signals(number);
    }
    set_interruption(self, BY_SIGNAL, false);
    timers_note_fork();
    forget_exit();
}

void birth_in_child(thread *self) {
    if (birth.kind == BIRTH_SPAWN) {
        sched.record->handover.awaited = (pid_t)KERNEL(getpid);
        return;
    }
    become_only_thread(self);
    if (hands_on) {
        hands_on = false;
        sched.record->running_pid = (pid_t)KERNEL(getpid);
        sched.record->running_tid = self->tid;
        restore_mask();
        return;
    }
    own_member = birth.child;
    seat_take_over(self, birth.seat);
    self->id = birth.thread_id;
    self->name = "main";
    self->of_target = false;
    self->decisions = 0;
    self->next = (step){.kind = STEP_START};
    restore_mask();
    await_turn_at_door(self);
    sched_trace(EVENT_STEP, "starts, as a copy of its parent");
}

static _Noreturn void end_with(pid_t child) {
    int status = 0;
    while (KERNEL(wait4, child, &status, 0, NULL) == -EINTR) {
    }
    if (WIFSIGNALED(status)) {
        die_of(WTERMSIG(status));
    }
    KERNEL(exit_group, WEXITSTATUS(status));
    __builtin_unreachable();
}

void birth_in_parent(long result) {
    if (hands_on && result > 0) {
        end_with((pid_t)result);
    }
    if (birth.kind != BIRTH_SPAWN) {
        restore_mask();
    }
    if (hands_on) {
        return;
    }
    if (result < 0) {
        member_remove(birth.child);
        return;
    }
    member_set_pid(birth.child, (pid_t)result);
    if (birth.kind == BIRTH_SPAWN) {
        await_answer(birth.child);
    } else {
        sched_trace(EVENT_STEP, "forks process %u, with thread %u", birth.child->id,
                    birth.thread_id);
    }
    kernel_changed();
}

static bool has_let_go(blocker *wait) {
    const member *const child = member_with_pid(*(const pid_t *)wait->state);
    return child == NULL || !child->holds_parent;
}

void await_vforked(thread *self, pid_t child, const void *site) {
    blocker wait = {
        .is_ready = has_let_go, .state = &child, .until = NO_DEADLINE, .on_kernel = true};
    if (!has_let_go(&wait)) {
        self->next = (step){STEP_FORK, NULL, site};
        block_on(self, &wait);
    }
}

/* libc holds its allocator's locks at the system call itself, so no step can be taken there. */
pid_t fork_process(const void *site) {
    thread *const self = sched.follows_children ? controlled_thread() : NULL;
    if (self != NULL) {
        take_step(self, STEP_FORK, NULL, site);
    }
    const pid_t child = REAL(fork)();
    if (self != NULL && child > 0) {
        take_step(self, STEP_RESUME, NULL, site);
    }
    return child;
}

bool sched_follow_child(void) {
    if (controlled_thread() == NULL || !sched.traps_calls || sanitizer_is_present()) {
        return false;
    }
    hands_on = true;
    const pid_t child = REAL(fork)();
    hands_on = false;
    return child == 0;
}
