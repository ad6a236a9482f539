#include "harness/sched/model/outside.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/turns/turn.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#define MOST_PATIENCE (2 * SECOND)

static bool has_running_child(void) {
    siginfo_t ended = {0};
    return RAW(waitid)(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid == 0;
}

static bool has_kernel_timer(void) {
    struct itimerval alarm = {0};
    RAW(getitimer)(ITIMER_REAL, &alarm);
    FILE *const timers = RAW(fopen)("/proc/self/timers", "re");
    const bool has_posix_timer = timers != NULL && fgetc(timers) != EOF;
    if (timers != NULL) {
        RAW(fclose)(timers);
    }
    return has_posix_timer || alarm.it_value.tv_sec != 0 || alarm.it_value.tv_usec != 0;
}

/* Such as those behind POSIX timers and asynchronous I/O. */
static bool has_unknown_thread(void) {
    DIR *const tasks = opendir("/proc/self/task");
    if (tasks == NULL) {
        return false;
    }
    unsigned unknown = 0;
    for (const struct dirent *task = readdir(tasks); task != NULL; task = readdir(tasks)) {
        const pid_t tid = (pid_t)strtol(task->d_name, NULL, 10);
        unknown += tid > 0 && tid != getpid() && thread_with_tid(tid) == NULL;
    }
    closedir(tasks);
    return unknown > 0;
}

static bool someone_waits(bool (*in_this_way)(const blocker *wait)) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        if (sched.live[i]->waiting != NULL && in_this_way(sched.live[i]->waiting)) {
            return true;
        }
    }
    return false;
}

static bool on_outside(const blocker *wait) { return wait->on_outside; }

static bool on_kernel(const blocker *wait) { return wait->on_kernel; }

static const char *other_process(void) {
    if (someone_waits(on_outside)) {
        return "a thread waits on a descriptor that leads out of the process";
    }
    if (someone_waits(on_kernel) && has_running_child()) {
        return "a thread may be waiting for a child process";
    }
    return NULL;
}

/* What outside the scheduler could still end a wait, or NULL. */
static const char *outside_influence(void) {
    /* The sanitizer has a thread of its own. */
    if (!sanitizer_is_present() && has_unknown_thread()) {
        return "the process has a thread that pthread_create did not start";
    }
    if (someone_waits(on_kernel) && has_kernel_timer()) {
        return "a timer of the kernel's is pending";
    }
    return other_process();
}

static bool outside_woke_a_thread(int64_t patience_ns) {
    const int64_t patience = patience_ns < MOST_PATIENCE ? patience_ns : MOST_PATIENCE;
    for (int64_t waited = 0; waited < patience; waited += MILLISECOND) {
        const bool is_open = other_process() != NULL;
        if (!is_open && waited == 0) {
            return false;
        }
        raw_sleep(MILLISECOND);
        atomic_fetch_add(&sched.record->heartbeat, 1);
        sched.record->figures.effort += 30000;
        descriptors_changed();
        if (any_can_run()) {
            return true;
        }
        if (!is_open) {
            break;
        }
    }
    return false;
}

static void stop_hung(const char *how) {
    const char *const influence = outside_influence();
    if (influence != NULL) {
        sched_stop(STOP_LOST_CONTROL, NULL,
                   "the run stalled, but %s, which the scheduler does not model. Try --lane native",
                   influence);
    }
    sched_stop(STOP_HANG, NULL, "%s", how);
}

static void stop_endless(unsigned million_steps) {
    sched_stop(STOP_LOST_CONTROL, "the run ends within the step limit",
               "it was still at work after %u million steps. Give it less to do, or try "
               "--lane native",
               million_steps);
}

const surroundings outside_world = {.look_again = descriptors_changed,
                                    .woke_a_thread = outside_woke_a_thread,
                                    .stop_hung = stop_hung,
                                    .stop_endless = stop_endless};
