/* Preloaded by `lastcall exec`: takes the program's process under the scheduler for one run. */
#include "harness/preload/exec.h"
#include "harness/worker/session.h"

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
    if (getpid() != shared->program.id) {
        return;
    }
    sched_switch_point(NULL);
    if ((status & 0xff) != 0 && !excuses_error_exit(&shared->sched.sweep)) {
        sched_stop(STOP_CRASH, "the program exits with status 0", "it exited with status %d",
                   status);
    }
    sched_check_freed_memory();
}

static void begin_run(void) {
    sched_options options = shared->program.options;
    options.offer = faults_offer;
    sched_prepare(options.owns_memory);
    faults_prepare();
    if (options.controlled) {
        sched_pretend_machine();
    }
    sched_adopt(&shared->sched, &options);
    sched_note_modules();
    on_exit(finish_run, NULL);
    faults_begin_run(&shared->faults, &shared->current.faults);
    shared->in_run = true;
    sched_begin_run(&(sched_plan){.strategy = shared->current.strategy,
                                  .seed = shared->current.seed,
                                  .expected_choices = shared->current.expected_choices,
                                  .decisions = shared->program.decisions,
                                  .decision_count = shared->program.decision_count,
                                  .traced = shared->program.is_traced});
}

/* The program's children inherit this library too, and run as they would without it. */
__attribute__((constructor)) static void attach(void) {
    static bool has_tried;
    if (!has_tried) {
        has_tried = true;
        shared = map_shared_state();
        if (shared != NULL) {
            exec_prepare(&shared->program);
        }
        if (shared != NULL && shared->program.id == getpid()) {
            begin_run();
        }
    }
}

/* Another library's constructor may start a thread before the one above has run. */
void sched_thread_will_start(void) {
    attach();
    if (shared != NULL) {
        *(shared->program.id == getpid() ? &shared->program.started_threads
                                         : &shared->program.child_started_threads) = true;
    }
}
