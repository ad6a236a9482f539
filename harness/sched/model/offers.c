#include "harness/sched/model/offers.h"

#include "harness/sched/turns/clock.h"
#include "harness/sched/turns/modules.h"

#include <errno.h>

static uint32_t wanted;                         /* bit set of call kinds */
static uint32_t sleeps_at_refusal[MAX_THREADS]; /* when each was last refused memory */

static atomic_uint spell;

unsigned fault_spell(void) { return spell; }

void sched_lift_faults(void) { spell++; }

void sched_want_offers(uint32_t call_kinds) { wanted = call_kinds; }

bool offers_are_wanted(void) { return wanted != 0; }

void offers_add_thread(const thread *added) { sleeps_at_refusal[added->slot] = 0; }

bool sched_offer(offered_call *call) {
    thread *const self = managed_thread();
    if (self == NULL || (wanted & 1U << call->kind) == 0 ||
        (call->kind != CALL_GUEST && !is_target_code(call->site))) {
        return false;
    }
    const int saved = errno;
    STAY_INSIDE(self);
    call->after_sleep = self->sleeps != sleeps_at_refusal[self->slot];
    const bool struck = sched.options.offer(call);
    if (struck && call->error == ENOMEM) {
        sleeps_at_refusal[self->slot] = self->sleeps;
    }
    /* A wakeup and junk are no errors, so a program has nothing to report of them. */
    if (struck && !call->wakes_unasked && !call->dirty) {
        sched.record->sweep.run.excuses_error = true;
    }
    errno = saved;
    return struck;
}

bool offer_interruption(call_kind kind, const char *name, const void *site) {
    offered_call call = {
        .kind = kind, .name = name, .site = site, .descriptor = -1, .blocks = true};
    return sched_offer(&call) && call.error == EINTR;
}

void offer_early_timeout(const thread *self) {
    if ((wanted & 1U << CALL_TIMER) == 0 || self->next.kind <= STEP_WRITE) {
        return;
    }
    const int64_t expiry = next_expiry(true);
    if (expiry <= clock_read(false) || expiry - clock_read(false) > 1800 * SECOND) {
        return;
    }
    offered_call call = {.kind = CALL_TIMER, .name = "a timeout", .site = self->next.site};
    if (sched.options.offer(&call) && call.timer_fires) {
        sched.record->sweep.run.excuses_error = true;
        sched.record->sweep.run.time_lost_ns += expiry - clock_read(false);
        clock_advance(expiry, false);
        sched_progress();
    }
}
