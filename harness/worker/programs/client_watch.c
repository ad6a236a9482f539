#include "harness/worker/programs/client_watch.h"

#include "base/random.h"
#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"
#include "harness/worker/processes.h"

#include <linux/futex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

enum { REMEMBERED_WAITS = 256, CALL_ARGUMENTS = 6 };

static bool add_to_view(pid_t process, pid_t tid, void *state) {
    client_view *const view = state;
    char status[4096];
    read_start(status, sizeof status, "/proc/%d/task/%d/status", process, tid);
    const char *const letter = strstr(status, "\nState:\t");
    const char *const switches = strstr(status, "\nvoluntary_ctxt_switches:");
    view->is_running |= letter != NULL && strchr("RD", letter[strlen("\nState:\t")]) != NULL;
    view->activity = hash_text(hash_mix(view->activity, (uint64_t)tid), switches ? switches : "");
    return false;
}

client_view client_look(void) {
    client_view view = {0};
    any_descendant_thread(add_to_view, &view);
    return view;
}

typedef struct blocked_call {
    long number;
    unsigned long with[CALL_ARGUMENTS];
} blocked_call;

static blocked_call call_of(pid_t process, pid_t tid) {
    char text[256];
    read_start(text, sizeof text, "/proc/%d/task/%d/syscall", process, tid);
    char *rest = text;
    blocked_call call = {.number = strtol(text, &rest, 10)};
    call.number = rest != text ? call.number : -1;
    for (size_t i = 0; i < CALL_ARGUMENTS; i++) {
        call.with[i] = strtoul(rest, &rest, 16);
    }
    return call;
}

typedef enum time_form { AS_TIMESPEC, AS_TIMEVAL, AS_MILLISECONDS } time_form;

static const struct timed_call {
    long number;
    size_t timeout; /* the argument */
    time_form form;
} timed_calls[] = {
    {SYS_nanosleep, 0, AS_TIMESPEC},       {SYS_clock_nanosleep, 2, AS_TIMESPEC},
    {SYS_ppoll, 2, AS_TIMESPEC},           {SYS_pselect6, 4, AS_TIMESPEC},
    {SYS_futex, 3, AS_TIMESPEC},           {SYS_rt_sigtimedwait, 2, AS_TIMESPEC},
    {SYS_epoll_pwait, 3, AS_MILLISECONDS},
#ifdef SYS_poll
    {SYS_poll, 2, AS_MILLISECONDS},        {SYS_epoll_wait, 3, AS_MILLISECONDS},
    {SYS_select, 4, AS_TIMEVAL},
#endif
};

/* Where a time that it takes is counted from. */
static int64_t zero_of(const blocked_call *call) {
    const int64_t now = raw_clock(CLOCK_MONOTONIC);
    if (call->number == SYS_clock_nanosleep && (call->with[1] & TIMER_ABSTIME) != 0) {
        return now - raw_clock((clockid_t)call->with[0]);
    }
    if (call->number == SYS_futex && ((int)call->with[1] & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET) {
        return (call->with[1] & FUTEX_CLOCK_REALTIME) != 0 ? now - raw_clock(CLOCK_REALTIME) : 0;
    }
    return now;
}

/* On the monotonic clock, taking the call to have just begun. */
static int64_t end_of(pid_t process, const blocked_call *call) {
    for (const struct timed_call *each = timed_calls; each < timed_calls + COUNT_OF(timed_calls);
         each++) {
        const unsigned long given = call->with[each->timeout];
        struct timespec time = {0};
        if (each->number != call->number) {
            continue;
        }
        if (each->form == AS_MILLISECONDS) {
            return (int)given < 0 ? FOREVER : zero_of(call) + (int)given * MILLISECOND;
        }
        if (process_vm_readv(process, &(struct iovec){&time, sizeof time}, 1,
                             &(struct iovec){(void *)given, sizeof time}, 1, 0) == sizeof time &&
            time.tv_sec < FOREVER / SECOND / 2) {
            return zero_of(call) + time.tv_sec * SECOND +
                   time.tv_nsec * (each->form == AS_TIMEVAL ? MICROSECOND : 1);
        }
    }
    return FOREVER;
}

/* After SIGCONT the kernel no longer tells which call it is that goes on. */
static struct noted_wait {
    pid_t tid;
    bool is_sleep;
    int64_t end;
} noted[REMEMBERED_WAITS];

static int64_t first_ends[2]; /* by `is_sleep` */

static bool note_wait(pid_t process, pid_t tid, void *unused) {
    (void)unused;
    const blocked_call call = call_of(process, tid);
    struct noted_wait *const wait = &noted[tid % REMEMBERED_WAITS];
    if (call.number != SYS_restart_syscall || wait->tid != tid) {
        *wait = (struct noted_wait){
            tid, call.number == SYS_nanosleep || call.number == SYS_clock_nanosleep,
            end_of(process, &call)};
    }
    int64_t *const first = &first_ends[wait->is_sleep];
    *first = wait->end < *first ? wait->end : *first;
    return false;
}

static int64_t time_until(int64_t end) {
    return end == FOREVER ? FOREVER : end - raw_clock(CLOCK_MONOTONIC);
}

void client_note_waits(int64_t *sleep_left_ns, int64_t *timeout_left_ns) {
    first_ends[false] = first_ends[true] = FOREVER;
    any_descendant_thread(note_wait, NULL);
    *sleep_left_ns = time_until(first_ends[true]);
    *timeout_left_ns = time_until(first_ends[false]);
}

bool client_woke_meanwhile(void) {
    return time_until(first_ends[false]) < -MILLISECOND ||
           time_until(first_ends[true]) < -MILLISECOND;
}

/* SIGCONT makes such a call fail with EINTR, which a client with no handler need not expect. */
static bool waits_on_timed_socket(pid_t process, pid_t tid) {
    const blocked_call call = call_of(process, tid);
    if (call.number != SYS_read && call.number != SYS_recvfrom && call.number != SYS_recvmsg) {
        return false;
    }
    const long handle = KERNEL(pidfd_open, process, 0);
    const long socket = KERNEL(pidfd_getfd, handle, call.with[0], 0);
    struct timeval timeout = {0};
    KERNEL(getsockopt, socket, SOL_SOCKET, SO_RCVTIMEO, &timeout, &(socklen_t){sizeof timeout});
    KERNEL(close, socket);
    KERNEL(close, handle);
    return timeout.tv_sec != 0 || timeout.tv_usec != 0;
}

static bool hold(pid_t process, pid_t tid, void *unused) {
    (void)unused;
    if (tid == process && !waits_on_timed_socket(process, tid)) {
        kill(process, SIGSTOP);
    }
    return false;
}

void client_hold(void) { any_descendant_thread(hold, NULL); }

static bool release(pid_t process, pid_t tid, void *unused) {
    (void)unused;
    if (tid == process) {
        kill(process, SIGCONT);
    }
    return false;
}

void client_release(void) { any_descendant_thread(release, NULL); }
