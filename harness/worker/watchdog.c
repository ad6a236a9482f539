#include "harness/worker/watchdog.h"

#include "harness/sched/real.h"
#include "harness/worker/session.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* In milliseconds, before a lane's slowness. */
enum {
    SHORTEST_SLEEP = 100,
    LONGEST_BLOCK = 2000,
    LONGEST_DEADLOCK = 1000,
    LONGEST_BUSY = 4000,
    LONGEST_SILENCE = 10000,
    LONGEST_ANSWER = 5000
};

static bool is_running(pid_t process, pid_t tid) {
    char path[64];
    char status[512];
    snprintf(path, sizeof path, "/proc/%d/task/%d/stat", process, tid);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = file >= 0 ? read(file, status, sizeof status - 1) : -1;
    close(file);
    status[length > 0 ? length : 0] = '\0';
    const char *const after_name = strrchr(status, ')');
    return after_name != NULL && (after_name[2] == 'R' || after_name[2] == 'D');
}

static bool any_is_running(pid_t process) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", process);
    DIR *const tasks = opendir(path);
    if (tasks == NULL) {
        return true;
    }
    bool found = false;
    for (const struct dirent *task = readdir(tasks); task != NULL && !found;
         task = readdir(tasks)) {
        found =
            task->d_name[0] != '.' && is_running(process, (pid_t)strtol(task->d_name, NULL, 10));
    }
    closedir(tasks);
    return found;
}

static int64_t processor_time_ms(pid_t process) {
    clockid_t clock = 0;
    return clock_getcpuclockid(process, &clock) == 0 ? raw_clock(clock) / MILLISECOND : 0;
}

/* A program that replaces itself with another has no handler until that one has been loaded. */
static bool handles_probe(pid_t process) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/status", process);
    FILE *const status = fopen(path, "re");
    char line[256];
    bool handles = false;
    while (status != NULL && fgets(line, sizeof line, status) != NULL) {
        if (strncmp(line, "SigCgt:", 7) == 0) {
            handles = (strtoull(line + 7, NULL, 16) >> (PROBE_SIGNAL - 1) & 1) != 0;
        }
    }
    if (status != NULL) {
        fclose(status);
    }
    return handles;
}

static void probe(const watchdog *dog, probe_order order) {
    sched_record *const record = &session.shared->sched;
    const pid_t running = record->running_tid;
    if (session.program != NULL && !handles_probe(dog->executor)) {
        return;
    }
    record->probe = (int)order;
    /* Until a thread has the turn, nothing may be there to handle the signal. */
    if (running != 0 &&
        (!current_lane->controlled || tgkill(dog->executor, running, PROBE_SIGNAL) != 0) &&
        order != PROBE_PREEMPT) {
        kill(dog->executor, PROBE_SIGNAL);
    }
}

static void give_up(watchdog *dog, probe_order cause) {
    probe(dog, cause);
    dog->since_giving_up_ms = 1;
}

int watchdog_tick_ms(void) {
    if (!current_lane->controlled) {
        return 50;
    }
    return session.shared->sched.spins_without_calls ? 1 : 8;
}

static void check_controlled(watchdog *dog, int64_t busy_ms, int64_t scale) {
    if (busy_ms > LONGEST_BUSY * scale) {
        give_up(dog, PROBE_BUSY);
    } else if (dog->asleep_ms > LONGEST_BLOCK * scale) {
        give_up(dog, PROBE_BLOCKED);
    } else if (busy_ms > 0 && is_running(dog->executor, session.shared->sched.running_tid)) {
        probe(dog, PROBE_PREEMPT);
    }
}

static void check_uncontrolled(watchdog *dog, int64_t busy_ms, int64_t scale) {
    const sched_record *const record = &session.shared->sched;
    if (record->timed_waits > 0) {
        dog->asleep_ms = 0;
    }
    if (dog->asleep_ms > LONGEST_DEADLOCK * scale) {
        give_up(dog, PROBE_DEADLOCK);
    } else if (busy_ms > LONGEST_BUSY * scale || dog->silent_ms > LONGEST_SILENCE * scale) {
        /* A program that is given no scenario may simply have that much to do. */
        give_up(dog, record->long_waits > 0 || session.program != NULL ? PROBE_TOO_SLOW
                                                                       : PROBE_NO_PROGRESS);
    }
}

bool watchdog_check(watchdog *dog, int elapsed_ms) {
    const int64_t scale = current_lane->slowness;
    if (dog->since_giving_up_ms > 0) {
        dog->since_giving_up_ms += elapsed_ms;
        return dog->since_giving_up_ms < LONGEST_ANSWER * scale;
    }
    const unsigned heartbeat = session.shared->sched.heartbeat;
    if (heartbeat != dog->heartbeat) {
        *dog = (watchdog){.executor = dog->executor, .heartbeat = heartbeat};
        return true;
    }
    if (dog->silent_ms == 0) {
        dog->processor_time_at_beat = processor_time_ms(dog->executor);
    }
    dog->silent_ms += elapsed_ms;
    /* On a busy machine short silences are common, and looking into /proc is dear. */
    const bool is_asleep = dog->silent_ms > SHORTEST_SLEEP && !any_is_running(dog->executor);
    dog->asleep_ms = is_asleep ? dog->asleep_ms + elapsed_ms : 0;
    const int64_t busy_ms = processor_time_ms(dog->executor) - dog->processor_time_at_beat;
    if (current_lane->controlled) {
        check_controlled(dog, busy_ms, scale);
    } else {
        check_uncontrolled(dog, busy_ms, scale);
    }
    return true;
}
