#include "harness/worker/program.h"

#include "base/memory.h"
#include "harness/worker/session.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void runs_by_itself(void) { abort(); }

const lc_rule program_rule = {
    .id = "process.no-crash",
    .scenarios = {{"program", runs_by_itself,
                   .faults = "no-thread no-memory no-descriptor disk-full io-error stuck-io"}},
};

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
    shared->program.options = (sched_options){.controlled = current_lane->controlled,
                                              .owns_memory = true,
                                              .whole_program = true,
                                              .traps = given->traps};
    shared->program.started_threads = shared->program.child_started_threads = false;
    return true;
}

void judge_program_run(void) {
    shared_state *const shared = session.shared;
    run_stop *const stop = &shared->sched.stop;
    shared->scenario.exercised = true;
    if (stop->kind == STOP_NONE && shared->program.child_started_threads &&
        !shared->program.started_threads) {
        stop->kind = STOP_LOST_CONTROL;
        snprintf(stop->expected, sizeof stop->expected,
                 "the program's threads run under the scheduler");
        snprintf(stop->happened, sizeof stop->happened,
                 "they ran in a child process. Give lastcall the program that starts them, not a "
                 "wrapper or a test driver that forks");
    }
}

void start_program(const orders *given) {
    if (given->traps) {
        plan_program_run(given);
    }
    /* The loader splits its list at spaces and colons, which a path of descriptors has none of. */
    char *const path = beside_worker("liblastcall-preload.so");
    const int library = fcntl(open(path, O_RDONLY | O_CLOEXEC), F_DUPFD, session.shared_descriptor);
    const char *const others = getenv("LD_PRELOAD");
    char *const preload =
        strpbrk(path, " :") == NULL ? xstrdup(path) : xasprintf("/proc/self/fd/%d", library);
    setenv("LD_PRELOAD", xasprintf("%s:%s", preload, others != NULL ? others : ""), 1);
    setenv(SHARED_STATE_VARIABLE, xasprintf("%d", session.shared_descriptor), 1);
    fcntl(session.shared_descriptor, F_SETFD, 0);
    session.shared->program.id = getpid();
    execvp(session.program[0], session.program);
    perror(session.program[0]);
    _exit(127);
}
