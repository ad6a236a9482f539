#include "harness/worker/session.h"

#include "harness/worker/glue.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

session_state session;

static shared_state *map_shared_state(void) {
    session.shared_descriptor = memfd_create("lastcall", MFD_CLOEXEC);
    if (session.shared_descriptor < 0 ||
        ftruncate(session.shared_descriptor, sizeof(shared_state)) != 0) {
        return MAP_FAILED;
    }
    return mmap(NULL, sizeof(shared_state), PROT_READ | PROT_WRITE, MAP_SHARED,
                session.shared_descriptor, 0);
}

void session_open(void) {
    session.shared = map_shared_state();
    if (session.shared == MAP_FAILED) {
        perror("lastcall-worker: cannot map shared memory");
        exit(3);
    }
    helgrind_prepare(session.shared, sizeof *session.shared);
    supervisor_prepare();
    sched_prepare(current_lane->owns_memory);
    faults_prepare();
    scenario_prepare(&session.shared->scenario, &session.shared->sched.stop);
    if (current_lane->controlled) {
        sched_pretend_machine();
    }
}

const char *load_library(void) {
    static char error[REASON_SIZE];
    void *const library = dlopen(session.library, RTLD_NOW);
    if (library == NULL) {
        snprintf(error, sizeof error,
                 "it does not load: %s. If a symbol is missing, add its source file, or its "
                 "library after --",
                 dlerror());
        return error;
    }
    const lc_export *const exported = dlsym(library, "lastcall_adapter");
    if (exported == NULL) {
        return "it has no adapter. Add one with LC_POOL_ADAPTER or its like; 'lastcall init' "
               "prints an example";
    }
    glue_note_load(library);
    return target_adopt(exported);
}

static void load_and_report(const void *unused) {
    (void)unused;
    shared_state *const shared = session.shared;
    const char *const error = load_library();
    snprintf(shared->load_error, sizeof shared->load_error, "%s", error != NULL ? error : "");
    shared->loaded = current_target;
    shared->load_starts_threads = sched_threads_started() > 0;
    shared->done = true;
}

const char *session_load(bool in_this_process) {
    if (in_this_process) {
        return load_library();
    }
    shared_state *const shared = session.shared;
    const int status = supervise(load_and_report, NULL, true);
    if (!shared->done) {
        char fate[64];
        if (WIFEXITED(status)) {
            snprintf(fate, sizeof fate, "exited with status %d", WEXITSTATUS(status));
        } else if (WTERMSIG(status) == SIGKILL) {
            snprintf(fate, sizeof fate, "never returned");
        } else {
            snprintf(fate, sizeof fate, "died of SIG%s", sigabbrev_np(WTERMSIG(status)));
        }
        snprintf(shared->load_error, sizeof shared->load_error,
                 "it does not load: its static constructors %s. Move that work into the adapter's "
                 "operations\n%.256s",
                 fate, session.output);
    }
    current_target = shared->loaded;
    session.loads_late = true;
    return shared->load_error[0] != '\0' ? shared->load_error : NULL;
}
