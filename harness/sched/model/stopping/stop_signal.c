#include "harness/sched/model/stopping/stop_signal.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/model/processes/escapes.h"
#include "harness/sched/model/stopping/addressee.h"
#include "harness/sched/model/stopping/client.h"
#include "harness/sched/model/stopping/idleness.h"
#include "harness/sched/watch/reentry.h"

#include <stdio.h>
#include <sys/wait.h>

/* In real time, before a program whose peer or client is silent counts as idle. */
#define PEER_PATIENCE (100 * MILLISECOND)
#define CLIENT_PATIENCE (2 * SECOND)

static const surroundings *beyond;

static const sweep_terms *terms(void) { return &sched.record->sweep.terms; }

static sweep_run *this_run(void) { return &sched.record->sweep.run; }

static bool is_on(void) { return terms()->stop_signal != 0; }

/* Only the client knows of the program, so a socket that it listens on is no reason to wait. */
static bool is_alone(void) {
    siginfo_t unused;
    return !this_run()->connects &&
           (own_member != NULL
                ? !any_escapee_lives()
                : KERNEL(waitid, P_ALL, 0, &unused, WEXITED | WNOHANG | WNOWAIT) == -ECHILD);
}

static int64_t time_left(void) {
    return this_run()->stops_sent == 0 || (sched.record->tree.lingers && !addressee_lives())
               ? FOREVER
               : this_run()->stop_due + this_run()->time_lost_ns - clock_read(false);
}

static void stop_hung(const char *how) {
    static char expected[96];
    if (is_on() && this_run()->stops_sent > 0) {
        if (!addressee_lives()) {
            end_wrapper();
        }
        snprintf(expected, sizeof expected, "the program ends within %g s of %s",
                 (double)terms()->stop_limit_ns / SECOND, terms()->stop_name);
        sched.live[0]->expects = expected;
    }
    if (is_on() && is_alone()) {
        sched_stop(STOP_HANG, NULL, "%s", how);
    }
    beyond->stop_hung(how);
}

static void stop_overdue(void) { stop_hung("it went on for longer"); }

static void send_stop(thread *self, stop_occasion occasion) {
    sweep_run *const run = this_run();
    run->excuses_error = true;
    sched_progress();
    if (run->stops_sent++ == 0) {
        run->first_stop = occasion;
        run->stop_due = clock_read(false) + terms()->stop_limit_ns;
    }
    send_to_addressee(self);
}

/* `self` is NULL at a rest. True if the signal was sent. */
static bool offer_moment(thread *self, idleness at_rest, stop_occasion if_idle) {
    char again[sizeof terms()->stop_name + 16];
    const unsigned sent = this_run()->stops_sent;
    if (sent == 1) {
        snprintf(again, sizeof again, "a second %s", terms()->stop_name);
    }
    const bool is_worn = self != NULL && note_step_is_worn(&self->next);
    const idleness idle = self != NULL ? idleness_so_far() : at_rest;
    offered_call call = {.kind = CALL_STEP,
                         .name = sent == 1 ? again : terms()->stop_name,
                         .site = self != NULL ? self->next.site : NULL,
                         .idle = client_is_to_come() ? NOT_IDLE : idle,
                         .is_worn = is_worn,
                         .stops_sent = sent};
    const bool strikes = sched.options.offer(&call);
    if (strikes) {
        send_stop(self, call.is_stopped_as_idle ? if_idle : SENT_AT_STEP);
    }
    return strikes;
}

static void before_step(thread *self) {
    reentry_check_step(self);
    const int saved = errno;
    STAY_INSIDE(self);
    if (time_left() < 0) {
        stop_overdue();
    }
    offer_moment(self, NOT_IDLE, SENT_IN_REPETITION);
    errno = saved;
}

static int64_t wait_from_now(void) {
    const int64_t expiry = next_expiry(false);
    return expiry == FOREVER ? FOREVER : expiry - clock_read(false);
}

static bool peer_wakes_a_thread(int64_t most_ns) {
    const int64_t wait = wait_from_now();
    return !is_alone() && (beyond->woke_a_thread(wait < most_ns ? wait : most_ns) || any_can_run());
}

static bool rest_before_stop(int64_t wait_ns) {
    idleness idle = idleness_at_rest(wait_ns);
    if (client_is_to_come()) {
        client_start_if_ready(idle);
        idle = is_for_good(wait_ns) ? idle : NOT_IDLE;
    }
    if (client_wakes_a_thread() || peer_wakes_a_thread(PEER_PATIENCE) ||
        (idle != NOT_IDLE && client_wakes_a_thread_within(CLIENT_PATIENCE))) {
        return true;
    }
    return offer_moment(NULL, idle, is_for_good(wait_ns) ? SENT_AT_REST : SENT_IN_REPETITION) ||
           peer_wakes_a_thread(FOREVER);
}

/* A program may wait for its client's last request, and the client's time is not held against it.
 */
static bool rest_after_stop(void) {
    if (client_wakes_a_thread() || peer_wakes_a_thread(time_left())) {
        return true;
    }
    if (wait_from_now() <= time_left()) {
        return addressee_lives() && offer_moment(NULL, NOT_IDLE, SENT_AT_STEP);
    }
    if (client_wakes_a_thread_within(terms()->stop_limit_ns)) {
        this_run()->stop_due = clock_read(false) + terms()->stop_limit_ns;
        return true;
    }
    if (!is_for_good(wait_from_now())) {
        stop_overdue();
    }
    return false;
}

static bool woke_a_thread(int64_t patience_ns) {
    if (!is_on()) {
        return beyond->woke_a_thread(patience_ns);
    }
    STAY_INSIDE(this_thread);
    return this_run()->stops_sent == 0 ? rest_before_stop(patience_ns) : rest_after_stop();
}

/* A program that polls never rests, and its client still needs turns. */
static bool keeps_real_pace(void) {
    if (terms()->has_client) {
        STAY_INSIDE(this_thread);
        client_start_if_ready(idleness_so_far());
        client_wakes_a_thread();
    }
    return beyond->keeps_real_pace();
}

const surroundings *with_stop_signal(const surroundings *outside) {
    static surroundings widened;
    beyond = outside;
    widened = *outside;
    widened.woke_a_thread = woke_a_thread;
    widened.keeps_real_pace = keeps_real_pace;
    widened.stop_hung = stop_hung;
    return &widened;
}

void stop_signal_begin(void) {
    turns.before_step = is_on() && sched.options.controlled ? before_step : NULL;
}
