#include "harness/sched/model/processes/overtime.h"

#include "harness/sched/model/time/timers.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/watch/exiting.h"

#define LONGEST_OVERTIME (2 * SECOND)

bool is_in_overtime;
static thread *exiter;
static blocker rest;

/* What the thread was about to do never happens: it waits here until the process is gone. */
void end_overtime(void) {
    thread *const self = controlled_thread();
    if (is_in_overtime && self != NULL && self != exiter) {
        rest.woken = true;
        self->route = (call_route){0};
        for (blocker never = {.until = NO_DEADLINE};;) {
            self->next = (step){.kind = STEP_SLEEP};
            block_on(self, &never);
        }
    }
}

/* A watchdog's thread may rightly abort or print when its time is up. */
static void check_step(void *unused) {
    (void)unused;
    const step_kind kind = this_thread->watched.kind;
    if (kind == STEP_KILL || kind == STEP_CREATE || (kind > STEP_SLEEP && kind != STEP_POLL)) {
        end_overtime();
    }
}

void check_call_in_overtime(long number) {
    if (number != SYS_futex && number != SYS_sched_yield && number != SYS_clock_nanosleep &&
        number != SYS_mmap && number != SYS_munmap && number != SYS_brk && number != SYS_madvise) {
        end_overtime();
    }
}

/* Nobody else may notice the delay: no timer, and no process that could set a timeout. */
static bool would_go_unnoticed(int64_t until) {
    if (virtual_timers.next_expiry() <= until || (tree_is_wide() && any_ready_elsewhere())) {
        return false;
    }
    EACH_MEMBER(each) {
        if (each != own_member && each->stands.wakes_at <= until) {
            return false;
        }
    }
    return true;
}

void offer_overtime(thread *self, const void *site) {
    if (!exit_has_begun() || sched.live_count == 1) {
        return;
    }
    const int64_t expiry = next_own_expiry(false);
    if (expiry > clock_read(false) + LONGEST_OVERTIME ||
        !OWN_CALL(would_go_unnoticed(expiry + MILLISECOND)) || decide_value(self, 2) == 0) {
        return;
    }
    sched_trace(EVENT_NOTE, "exit is slow to end the process");
    for (unsigned i = 0; i < sched.live_count; i++) {
        sched.live[i]->watcher = sched.live[i] != self ? check_step : NULL;
    }
    rest = (blocker){.until = {.at = expiry + MILLISECOND}};
    exiter = self;
    is_in_overtime = true;
    self->next = (step){STEP_SLEEP, NULL, site};
    block_on(self, &rest);
}
