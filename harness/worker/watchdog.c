#include "harness/worker/watchdog.h"

#include "harness/sched/real.h"
#include "harness/worker/processes.h"
#include "harness/worker/session.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* In milliseconds, before a lane's slowness. */
enum {
    SHORTEST_SLEEP = 100,
    LONGEST_BLOCK = 2000,
    LONGEST_DEADLOCK = 1000,
    LONGEST_BUSY = 4000,
    LONGEST_SILENCE = 10000,
    LONGEST_ANSWER = 5000,
    BETWEEN_WEIGHINGS = 24,
    WEIGHINGS_PER_FAMILY = 10
};

static int64_t processor_time_ms(pid_t process) {
    clockid_t clock = 0;
    return clock_getcpuclockid(process, &clock) == 0 ? raw_clock(clock) / MILLISECOND : 0;
}

/* The one that has the turn. */
static pid_t running_process(const watchdog *dog) {
    const pid_t running = session.shared->sched.running_pid;
    return running != 0 ? running : dog->executor;
}

static void probe(const watchdog *dog, probe_order order) {
    sched_record *const record = &session.shared->sched;
    const pid_t running = record->running_tid;
    if (record->handover.is_under_way ||
        (order == PROBE_PREEMPT && atomic_exchange(&record->probe_is_on_its_way, true))) {
        return;
    }
    record->probe = (int)order;
    /* Until a thread has the turn, nothing may be there to handle the signal. */
    if (running != 0 &&
        (!current_lane->controlled || tgkill(running_process(dog), running, PROBE_SIGNAL) != 0) &&
        order != PROBE_PREEMPT) {
        kill(running_process(dog), PROBE_SIGNAL);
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
    } else if (busy_ms > 0 &&
               is_thread_running(running_process(dog), session.shared->sched.running_tid)) {
        probe(dog, PROBE_PREEMPT);
    }
}

static void check_uncontrolled(watchdog *dog, int64_t busy_ms, int64_t scale) {
    const sched_record *const record = &session.shared->sched;
    if (record->timed_waits > 0 || (dog->asleep_ms > 0 && awaits_outside(dog->executor))) {
        dog->asleep_ms = 0;
    }
    if (dog->asleep_ms > LONGEST_DEADLOCK * scale) {
        give_up(dog, PROBE_DEADLOCK);
    } else if (session.program == NULL && /* which may simply have that much to do */
               (busy_ms > LONGEST_BUSY * scale || dog->silent_ms > LONGEST_SILENCE * scale)) {
        give_up(dog, record->long_waits > 0 || awaits_outside(dog->executor) ? PROBE_TOO_SLOW
                                                                             : PROBE_NO_PROGRESS);
    }
}

/* False if the run had ended already, for a reason that stands. */
static bool cut_run_short(void) {
    kill(session.executor, SIGKILL);
    return session.shared->sched.stop.kind == STOP_NONE;
}

static bool is_within_limits(watchdog *dog, int elapsed_ms) {
    const unsigned runs = session.shared->sched.runs_begun;
    dog->run_ms = runs == dog->runs_begun ? dog->run_ms + elapsed_ms : 0;
    dog->runs_begun = runs;
    dog->unweighed_ms += elapsed_ms;
    if (session.deadline_ns != 0 && raw_clock(CLOCK_MONOTONIC) > session.deadline_ns) {
        session.was_cut = true;
        return false;
    }
    const int64_t limit_ms = session.run_limit_ms * current_lane->slowness;
    if (limit_ms > 0 && dog->run_ms > limit_ms) {
        if (cut_run_short()) {
            put_stop(STOP_LOST_CONTROL, "a run ends within its limit",
                     "it was still going after %g s. Give it less to do, or raise --run-limit",
                     (double)limit_ms / 1000);
        }
        return false;
    }
    if (session.memory_mib > 0 && dog->unweighed_ms >= BETWEEN_WEIGHINGS) {
        dog->unweighed_ms = 0;
        const int64_t resident = ++dog->weighings % WEIGHINGS_PER_FAMILY == 0
                                     ? resident_mib_of_children()
                                     : resident_mib_of(dog->executor);
        if (resident > session.memory_mib) {
            if (cut_run_short()) {
                put_stop(STOP_LOST_CONTROL, "the target stays within its memory cap",
                         "it took more than %lld MiB. If it needs that much, raise --memory",
                         (long long)session.memory_mib);
            }
            return false;
        }
    }
    return true;
}

watchdog watchdog_begin(pid_t executor) {
    sched_record *const record = &session.shared->sched;
    record->probe_is_on_its_way = false;
    return (watchdog){
        .executor = executor, .heartbeat = record->heartbeat, .runs_begun = record->runs_begun};
}

bool watchdog_check(watchdog *dog, int elapsed_ms) {
    const int64_t scale = current_lane->slowness;
    if (dog->since_giving_up_ms > 0) {
        dog->since_giving_up_ms += elapsed_ms;
        session.was_killed = dog->since_giving_up_ms >= LONGEST_ANSWER * scale;
        return !session.was_killed;
    }
    if (!is_within_limits(dog, elapsed_ms)) {
        return false;
    }
    const unsigned heartbeat = session.shared->sched.heartbeat;
    if (heartbeat != dog->heartbeat) {
        dog->heartbeat = heartbeat;
        dog->silent_ms = dog->asleep_ms = 0;
        session.shared->sched.probe_is_on_its_way = false;
        return true;
    }
    if (dog->silent_ms == 0) {
        dog->processor_time_at_beat = processor_time_ms(running_process(dog));
    }
    dog->silent_ms += elapsed_ms;
    /* On a busy machine short silences are common, and looking into /proc is dear. */
    const bool is_asleep =
        dog->silent_ms > SHORTEST_SLEEP && !is_any_thread_running(running_process(dog));
    dog->asleep_ms = is_asleep ? dog->asleep_ms + elapsed_ms : 0;
    const int64_t busy_ms = processor_time_ms(running_process(dog)) - dog->processor_time_at_beat;
    if (current_lane->controlled) {
        check_controlled(dog, busy_ms, scale);
    } else {
        check_uncontrolled(dog, busy_ms, scale);
    }
    return true;
}
