#include "harness/sched/model/stopping/client.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/model/stopping/addressee.h"
#include "harness/sched/model/stopping/idleness.h"

#include <linux/futex.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>

enum { DESCRIPTORS_TRIED = 256 };

/* In real time. */
#define LONGEST_NAP (2 * SECOND)
#define PULSE (20 * MILLISECOND)

static sweep_run *this_run(void) { return &sched.record->sweep.run; }

bool client_is_to_come(void) {
    return sched.record->sweep.terms.has_client && !this_run()->client.has_started &&
           this_run()->stops_sent == 0;
}

static void look_for_listener(void *accepts) {
    for (int each = 0; each < DESCRIPTORS_TRIED && memcmp(accepts, &(int){0}, sizeof(int)) == 0;
         each++) {
        KERNEL(getsockopt, each, SOL_SOCKET, SO_ACCEPTCONN, accepts, &(socklen_t){sizeof(int)});
    }
}

static bool listens(void) {
    int accepts = 0;
    in_each_process(look_for_listener, &accepts, sizeof accepts);
    return accepts != 0;
}

void client_start_if_ready(idleness idle) {
    if (client_is_to_come()) {
        this_run()->client.has_started =
            idle == IDLE_FOR_LONG || (someone_awaits_descriptor() ? idle != NOT_IDLE || listens()
                                                                  : idle != NOT_IDLE && listens());
        if (this_run()->client.has_started) {
            sched_trace(EVENT_NOTE, "the client starts");
            idleness_begin_anew();
        }
    }
}

static bool is_there(void) {
    return this_run()->client.has_started && !this_run()->client.has_ended;
}

/* TCP holds a small packet back until the last is acknowledged, which waits for a real timer. */
static void hurry_packets(void *unused) {
    (void)unused;
    const int on = 1;
    for (int each = 0; each < DESCRIPTORS_TRIED; each++) {
        int usual = 0;
        if (KERNEL(getsockopt, each, IPPROTO_TCP, TCP_NODELAY, &usual,
                   &(socklen_t){sizeof usual}) == 0) {
            KERNEL(setsockopt, each, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
            KERNEL(setsockopt, each, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
            KERNEL(setsockopt, each, IPPROTO_TCP, TCP_NODELAY, &usual, sizeof usual);
        }
    }
}

static bool take_turn(client_order order) {
    sweep_run *const run = this_run();
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    in_each_process(hurry_packets, &(char){0}, 0);
    run->client.order = (int)order;
    KERNEL(futex, &run->client.order, FUTEX_WAKE, 1);
    while (run->client.order == (int)order) {
        KERNEL(futex, &run->client.order, FUTEX_WAIT, order, &(struct timespec){.tv_nsec = PULSE});
        atomic_fetch_add(&sched.record->heartbeat, 1);
    }
    if (order == CLIENT_AWAKEN && !run->client.is_busy) {
        run->client_stall_ns += raw_clock(CLOCK_MONOTONIC) - began;
        run->client_time_ns += raw_clock(CLOCK_MONOTONIC) - began;
    }
    if (run->client.has_ended) {
        sched_trace(EVENT_NOTE, "the client ends");
        run->client_failed = run->client.status != 0 && !run->excuses_error;
    }
    in_each_process(hurry_packets, &(char){0}, 0);
    kernel_changed();
    if (!any_can_run()) {
        return false;
    }
    run->client_stall_ns = 0;
    idleness_interrupt();
    return true;
}

static bool is_worth_awaiting(int64_t reach_ns, bool with_timeouts) {
    const client_link *const client = &this_run()->client;
    const int64_t left = reach_ns - this_run()->client_stall_ns;
    return is_there() && (client->is_busy || client->sleep_left_ns < left ||
                          (with_timeouts && client->timeout_left_ns < left));
}

static bool await_client(int64_t reach_ns, bool with_timeouts) {
    bool woke = false;
    while (!woke && is_worth_awaiting(reach_ns, with_timeouts)) {
        woke = take_turn(CLIENT_AWAKEN);
    }
    return woke;
}

bool client_wakes_a_thread(void) {
    return is_there() && (take_turn(CLIENT_GO_ON) || await_client(LONGEST_NAP, false));
}

/* The first wait is for a timeout that the keeper cannot see. */
bool client_wakes_a_thread_within(int64_t reach_ns) {
    return is_there() && this_run()->client_stall_ns < reach_ns &&
           (take_turn(CLIENT_AWAKEN) || await_client(reach_ns, true));
}
