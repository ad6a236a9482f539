#include "harness/sched/model/processes/signalling.h"

#include "harness/sched/model/signals/actions.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/watch/endings.h"

#include <string.h>

static bool is_stop_signal(int number) {
    return number == SIGSTOP || number == SIGTSTP || number == SIGTTIN || number == SIGTTOU;
}

static bool is_aimed_at(const member *other, pid_t target) {
    return target > 0 ? other->pid == target
                      : target == -1 || KERNEL(getpgid, other->pid) ==
                                            (target == 0 ? KERNEL(getpgid, 0) : -target);
}

/* A test driver kills a case that takes too long, and tells only that it did. */
static void note_killed_while_stuck(void *parcel) {
    int number = 0;
    memcpy(&number, parcel, sizeof number);
    const char *const name = sigabbrev_np(number);
    if (name != NULL && fate_of_signal(number) == SIGNAL_ACTS_ON_PROCESS) {
        record_own_ending(ENDING_STUCK, STOP_HANG,
                          "every thread of the process was blocked until another sent it SIG%s",
                          name);
    }
}

void before_signal_to_others(thread *self, pid_t target, int number, const void *site) {
    if (!tree_is_wide()) {
        return;
    }
    take_step(self, number != 0 ? STEP_KILL : STEP_SYSTEM_CALL, NULL, site);
    STAY_INSIDE(self);
    tree_refresh();
    EACH_MEMBER(each) {
        if (number != 0 && !is_stop_signal(number) && each != own_member && each->id != ROOT_ID &&
            each->stands.is_stuck && !each->is_stopped && is_aimed_at(each, target)) {
            tree_visit(each, note_killed_while_stuck, &number, sizeof number);
        }
    }
}

void after_signal_to_others(thread *self, int number) {
    if (!tree_is_wide() || number == 0) {
        return;
    }
    STAY_INSIDE(self);
    EACH_MEMBER(each) { each->may_have_stopped = each != own_member && is_stop_signal(number); }
    tree_stir();
    tree_refresh();
}

bool stop_own_process(thread *self, int number) {
    if (!tree_is_wide() || !is_stop_signal(number) ||
        fate_of_signal(number) != SIGNAL_ACTS_ON_PROCESS ||
        (signal_state_of(self)->mask & bit_of(number)) != 0) {
        return false;
    }
    STAY_INSIDE(self);
    sched_trace(EVENT_STEP, "stops its process");
    publish_standing();
    own_member->is_stopping = true;
    announce_leaving(self);
    KERNEL(tgkill, own_member->pid, self->tid, number);
    await_turn_at_door(self);
    return true;
}
