/* Preloaded by `lastcall exec`: takes each of the program's processes under the scheduler for one
 * run. */
#include "harness/preload/exec.h"
#include "harness/preload/races.h"
#include "harness/sched/real.h"
#include "harness/worker/session.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static shared_state *shared;

static shared_state *map_shared_state(void) {
    char *numbers = getenv(SHARED_STATE_VARIABLE);
    if (numbers == NULL) {
        return NULL;
    }
    const long worker = strtol(numbers, &numbers, 10);
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/fd/%ld", worker,
             *numbers == ':' ? strtol(numbers + 1, NULL, 10) : -1);
    const int descriptor = open(path, O_RDWR | O_CLOEXEC);
    struct stat status;
    void *const mapped =
        fstat(descriptor, &status) == 0 && status.st_size == sizeof(shared_state)
            ? mmap(NULL, sizeof(shared_state), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
            : MAP_FAILED;
    close(descriptor);
    return mapped != MAP_FAILED ? mapped : NULL;
}

/* A return from main calls exit past the interposer, so the status is looked at here. */
static void finish_run(int status, void *unused) {
    (void)unused;
    if (!sched_has_process()) {
        return;
    }
    sched_switch_point(NULL);
    races_finish();
    if (sched_is_root() && (status & 0xff) != 0 && !excuses_error_exit(&shared->sched.sweep)) {
        sched_stop(STOP_CRASH, "the program exits with status 0", "it exited with status %d",
                   status);
    }
    sched_check_freed_memory();
}

/* The faults keep sites in the record. */
static bool offer_with_place(offered_call *call) {
    const void *const site = call->site;
    call->site = sched_place(site);
    const bool struck = faults_offer(call);
    call->site = site;
    return struck;
}

static sched_options prepare(void) {
    sched_options options = shared->program.options;
    options.offer = offer_with_place;
    races_begin(shared);
    sched_prepare(options.owns_memory);
    faults_prepare();
    if (options.controlled) {
        sched_pretend_machine();
    }
    on_exit(finish_run, NULL);
    return options;
}

static sched_plan plan_of_run(void) {
    return (sched_plan){.strategy = shared->current.strategy,
                        .seed = shared->current.seed,
                        .expected_choices = shared->current.expected_choices,
                        .decisions = shared->program.decisions,
                        .decision_count = shared->program.decision_count,
                        .traced = shared->program.is_traced};
}

static void begin_run(void) {
    const sched_options options = prepare();
    const sched_plan plan = plan_of_run();
    sched_adopt(&shared->sched, &options);
    sched_note_modules();
    faults_begin_run(&shared->faults, &shared->current.faults);
    shared->in_run = true;
    sched_begin_run(&plan);
}

static void join_run(void) {
    const sched_options options = prepare();
    const sched_plan plan = plan_of_run();
    faults_join_run(&shared->faults, &shared->current.faults);
    sched_join(&shared->sched, &options, &plan);
    if (options.owns_memory && sanitizer_is_present()) {
        sched_stop(STOP_LOST_CONTROL, "the scheduler sees the calls of each program",
                   "%s is linked with a sanitizer. Link it without -fsanitize",
                   program_invocation_short_name);
    }
}

/* Or a child with AddressSanitizer would exit as if it had failed, before it could say why. */
const char *__asan_default_options(void);
INTERPOSE const char *__asan_default_options(void) { return "verify_asan_link_order=0"; }

/* A program that nobody under the scheduler started runs as it would without this library. */
__attribute__((constructor)) static void attach(void) {
    static bool has_tried;
    if (has_tried) {
        return;
    }
    has_tried = true;
    shared = map_shared_state();
    shared = shared != NULL && precedes_detector(shared) ? NULL : shared;
    if (shared == NULL) {
        return;
    }
    exec_prepare(&shared->program);
    if (sched_is_awaited(&shared->sched)) {
        join_run();
    } else if (shared->program.id == getpid() && !shared->sched.tree.is_open) {
        begin_run();
    }
}

/* Another library's constructor may start a thread before the one above has run. */
void sched_thread_will_start(void) {
    attach();
    races_note_thread();
    if (shared != NULL) {
        *(sched_has_process() ? &shared->program.started_threads
                              : &shared->program.threads_escaped) = true;
    }
}

typedef int main_function(int count, char **arguments, char **environment);
static main_function *programs_main;

static int run_main(int count, char **arguments, char **environment) {
    const int status = programs_main(count, arguments, environment);
    sched_note_return_from_main();
    return status;
}

int __libc_start_main(main_function *main, int count, char **arguments, void *initialise,
                      void *finalise, void *finalise_loader, void *stack_end);

INTERPOSE int __libc_start_main(main_function *main, int count, char **arguments, void *initialise,
                                void *finalise, void *finalise_loader, void *stack_end) {
    programs_main = main;
    return RAW(__libc_start_main)(run_main, count, arguments, initialise, finalise, finalise_loader,
                                  stack_end);
}
