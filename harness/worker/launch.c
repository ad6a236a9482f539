/* Starts the worker again under the tool of a race lane. */
#include "base/memory.h"
#include "harness/sched/real.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <valgrind/valgrind.h>

enum { MOST_TSAN_STARTS = 400, MOST_ARGUMENTS = 128 };

char *beside_worker(const char *name) {
    char worker[PATH_MAX] = "";
    return readlink("/proc/self/exe", worker, sizeof worker - 1) > 0
               ? xasprintf("%s/%s", dirname(worker), name)
               : xstrdup(name);
}

static _Noreturn void give_up(const char *program) {
    fprintf(stderr, "cannot start %s: %s\n", program, strerror(errno));
    _exit(3);
}

/* A worker that gets as far as main removes this file. */
static const char *save_request(const json_t *request) {
    static const char path[] = "request.json";
    if (chdir(text_in(request, "scratch")) != 0 || json_dump_file(request, path, 0) != 0) {
        give_up("the lane's tool");
    }
    return path;
}

/*
 * Clang 14's runtime aborts when addresses are randomised too widely. Where randomisation cannot be
 * turned off, as in many containers, about one start in ten gets a layout that it can use.
 */
static _Noreturn void start_tsan(const json_t *request) {
    char *const worker = beside_worker("lastcall-worker-tsan");
    const char *const saved = save_request(request);
    unsetenv("TSAN_OPTIONS");
    const bool is_randomised = (personality(0xffffffff) & ADDR_NO_RANDOMIZE) == 0;
    for (unsigned i = 0; is_randomised && i < MOST_TSAN_STARTS; i++) {
        const pid_t child = fork();
        if (child == 0) {
            prctl(PR_SET_PDEATHSIG, SIGTERM);
            break;
        }
        int status = 0;
        waitpid(child, &status, 0);
        if (access(saved, F_OK) != 0) {
            _exit(WIFEXITED(status) ? WEXITSTATUS(status) : 3);
        }
    }
    execl(worker, worker, saved, "--once", (char *)NULL);
    give_up(worker);
}

/* POSIX allows a signal without the lock, and each report of one would end a batch of runs. */
static const char *suppress_lawful_signals(void) {
    static const char *const calls[] = {"pthread_cond_signal", "pthread_cond_broadcast",
                                        "cnd_signal", "cnd_broadcast"};
    FILE *const file = fopen("lawful.supp", "we");
    for (size_t i = 0; file != NULL && i < COUNT_OF(calls); i++) {
        fprintf(file, "{\nlawful\nHelgrind:Misc\n...\nfun:%s\n}\n", calls[i]);
    }
    if (file == NULL || fclose(file) != 0) {
        give_up("valgrind");
    }
    return "--suppressions=lawful.supp";
}

static _Noreturn void start_helgrind(const json_t *request) {
    const char *arguments[MOST_ARGUMENTS] = {
        "valgrind",
        "--tool=helgrind",
        "--command-line-only=yes",
        "--quiet",
        "--xml=yes",
        "--xml-file=helgrind-%p.xml",
        "--vgdb=no",
        "--error-limit=no",
        "--num-callers=24",
        "--read-inline-info=no",
        "--run-libc-freeres=no",
        "--run-cxx-freeres=no",
        "--conflict-cache-size=200000",
        "--fair-sched=yes",                           /* or a spinning thread starves the rest */
        "--soname-synonyms=somalloc=nouserintercepts" /* or it would replace the worker's malloc */
    };
    size_t count = 0;
    while (arguments[count] != NULL) {
        count++;
    }
    const char *const saved = save_request(request);
    arguments[count++] = suppress_lawful_signals();
    const json_t *const files = json_object_get(request, "suppressions");
    for (size_t i = 0; i < json_array_size(files) && count < MOST_ARGUMENTS - 4; i++) {
        const char *const path = json_string_value(json_array_get(files, i));
        if (is_valgrind_suppression_file(path)) {
            arguments[count++] = xasprintf("--suppressions=%s", path);
        }
    }
    arguments[count++] = beside_worker("lastcall-worker");
    arguments[count++] = saved;
    arguments[count] = "--once";
    unsetenv("DEBUGINFOD_URLS");
    execvp(arguments[0], (char *const *)arguments);
    give_up(arguments[0]);
}

void enter_lane(const json_t *request) {
    const char *const lane = text_in(request, "lane");
    if (json_is_true(json_object_get(request, "debug"))) {
        return;
    }
    if (strcmp(lane, "tsan") == 0 && !sanitizer_is_present()) {
        start_tsan(request);
    }
    if (strcmp(lane, "helgrind") == 0 && strcmp(text_in(request, "op"), "describe") != 0 &&
        !RUNNING_ON_VALGRIND) {
        start_helgrind(request);
    }
}
