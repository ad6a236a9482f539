#include "harness/worker/program.h"

#include "base/memory.h"
#include "harness/worker/programs/comparison.h"
#include "harness/worker/programs/stage.h"
#include "harness/worker/races/programs.h"
#include "harness/worker/session.h"
#include "harness/worker/tree.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { SECONDS_PER_DAY = 24 * 3600 };

static void runs_by_itself(void) { abort(); }

const lc_rule program_rule = {
    .id = "process.no-crash",
    .scenarios = {{"program", runs_by_itself,
                   .faults = "no-thread no-memory no-descriptor disk-full io-error stuck-io "
                             "stop-signal"}},
};

void prepare_program_runs(const orders *given) {
    /* A coming midnight: no file is from its future, and a seed gives the same runs all day. */
    if (given->played == NULL && session.wall_epoch_s == 0) {
        session.wall_epoch_s = (time(NULL) / SECONDS_PER_DAY + 1) * SECONDS_PER_DAY;
    }
    comparison_prepare();
}

bool plan_program_run(const orders *given) {
    shared_state *const shared = session.shared;
    const script *const played = given->played;
    if (played != NULL) {
        shared->current = spec_of_try(given, shared->tries++);
        memcpy(shared->program.decisions, played->decisions,
               played->decision_count * sizeof(decision));
    } else if (!planner_next(&shared->plan, &shared->current)) {
        return false;
    }
    shared->program.decision_count = played != NULL ? played->decision_count : 0;
    shared->program.is_traced = given->traced;
    shared->program.needs_valgrind =
        current_lane->detects_races && !current_lane->controlled && !given->traps;
    shared->findings.count = shared->findings.unsifted = 0;
    shared->program.options = (sched_options){.controlled = current_lane->controlled,
                                              .owns_memory = current_lane->owns_memory,
                                              .whole_program = true,
                                              .traps = given->traps,
                                              .wall_epoch_s = session.wall_epoch_s};
    shared->program.unseen_children = 0;
    shared->sched.handover.is_under_way = false;
    shared->program.started_threads = shared->program.threads_escaped = false;
    tree_begin_run(played);
    return stage_prepare();
}

static void judge_escapes(void) {
    const shared_state *const shared = session.shared;
    const char *const under_scheduler = "the program's threads run under the scheduler";
    const bool has_passed = shared->sched.stop.kind == STOP_NONE;
    if (shared->sched.handover.is_under_way) {
        put_stop(STOP_LOST_CONTROL, under_scheduler,
                 "it replaced itself with a program that did not load lastcall's library, "
                 "such as a static or setuid one. Link that one dynamically");
    } else if (has_passed && shared->sched.tree.escaped_with_threads[0] != '\0') {
        put_stop(STOP_LOST_CONTROL, under_scheduler,
                 "%s, did not load lastcall's library, and may have started some. Link a static "
                 "program dynamically, take away a setuid bit, or keep the environment",
                 shared->sched.tree.escaped_with_threads);
    } else if (has_passed && shared->program.threads_escaped) {
        put_stop(STOP_LOST_CONTROL, under_scheduler,
                 "some ran in a child process that it does not follow. %s",
                 current_lane->controlled ? "Give lastcall the program that starts them"
                                          : "Try --lane sim");
    } else if (has_passed && !shared->sched.tree.is_open && !shared->program.started_threads &&
               shared->program.unseen_children > 0) {
        put_stop(STOP_LOST_CONTROL, under_scheduler,
                 "it only started a child process that did not load lastcall's library, "
                 "such as a static one. Give lastcall that program, linked dynamically");
    }
}

void judge_program_run(void) {
    shared_state *const shared = session.shared;
    const run_stop *const stop = &shared->sched.stop;
    shared->scenario.exercised = true;
    judge_children();
    judge_escapes();
    if (shared->sched.doubt[0] != '\0' && (stop->kind == STOP_CRASH || stop->kind == STOP_HANG)) {
        put_stop(STOP_LOST_CONTROL, "the run fails only through its own fault", "%s, and %s",
                 stop->happened, shared->sched.doubt);
    }
}

/* The loader splits its list at spaces and colons, which a path of descriptors has none of. */
static const char *library_for_loader(const char *name) {
    const char *const path = beside_worker(name);
    if (access(path, R_OK) != 0) {
        put_stop(STOP_LOST_CONTROL, "lastcall's library is there",
                 "%s cannot be read. Install lastcall again", path);
        _exit(EXIT_FAILURE);
    }
    if (strpbrk(path, " :") == NULL) {
        return path;
    }
    const int library = fcntl(open(path, O_RDONLY | O_CLOEXEC), F_DUPFD, session.shared_descriptor);
    return xasprintf("/proc/self/fd/%d", library);
}

static const char *libraries_for_loader(const char *const *names) {
    const char *const first = library_for_loader(names[0]);
    return names[1] != NULL ? xasprintf("%s:%s", first, libraries_for_loader(names + 1)) : first;
}

void start_program(const orders *given) {
    if (given->traps) {
        plan_program_run(given);
    }
    stage_enter();
    /* Of a fixed width, since the size of the environment moves the main thread's stack. */
    const pid_t worker = given->traps ? getpid() : getppid();
    setenv(SHARED_STATE_VARIABLE, xasprintf("%010d:%010d", worker, session.shared_descriptor), 1);
    if (given->traps) {
        fcntl(session.shared_descriptor, F_SETFD, 0);
    }
    const char *const others = getenv("LD_PRELOAD");
    char *const ours = session.shared->program.libraries;
    snprintf(ours, sizeof session.shared->program.libraries, "%s",
             libraries_for_loader(libraries_of_lane()));
    setenv("LD_PRELOAD", xasprintf("%s:%s", ours, others != NULL ? others : ""), 1);
    session.shared->program.id = getpid();
    char *const *const arguments = command_of_lane();
    execvp(arguments[0], arguments);
    perror(arguments[0]);
    _exit(127);
}
