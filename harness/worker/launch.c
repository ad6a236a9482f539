/* Checks what the lane needs of the machine, and starts the worker again under a race lane's tool.
 */
#include "base/file_limit.h"
#include "base/memory.h"
#include "harness/sched/real.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <valgrind/valgrind.h>

enum { MOST_TSAN_STARTS = 400 };

char *beside_worker(const char *name) {
    char worker[PATH_MAX] = "";
    return readlink("/proc/self/exe", worker, sizeof worker - 1) > 0
               ? xasprintf("%s/%s", dirname(worker), name)
               : xstrdup(name);
}

static _Noreturn void answer_now(const json_t *answer) {
    _exit(json_dumpfd(answer, STDOUT_FILENO, JSON_COMPACT) == 0 ? 0 : 3);
}

static _Noreturn void refuse(const char *reason) {
    answer_now(json_pack("{s:o}", "error", json_text(reason)));
}

static _Noreturn void give_up(const char *program) {
    refuse(xasprintf("cannot start %s: %s", program, write_error_text(errno)));
}

/* A worker that gets as far as main removes this file. */
static const char *save_request(const json_t *request) {
    static const char path[] = "request.json";
    json_t *const marked = json_deep_copy(request);
    json_object_set_new(marked, "launched", json_true());
    if (chdir(text_in(request, "scratch")) != 0 || json_dump_file(marked, path, 0) != 0) {
        give_up("the lane's tool");
    }
    return path;
}

/*
 * Clang 14's runtime aborts when addresses are randomised too widely. Where randomisation cannot be
 * turned off, as in many containers, about one start in ten gets a layout that it can use.
 */
static _Noreturn void start_tsan(const json_t *request) {
    struct rlimit addresses;
    if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_max != RLIM_INFINITY) {
        refuse("ThreadSanitizer reserves terabytes of addresses, which 'ulimit -v' forbids. Lift "
               "that limit, or use --lane helgrind");
    }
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

#define SUPPRESSIONS "helgrind.supp"

/* Newer versions have a kind of their own for dubious calls, and older ones die of its name. */
static const char *kind_of_lawful_signal(void) {
    enum { FIRST_KNOWN_TO_HAVE_IT = 24 };
    char version[32] = "";
    FILE *const printed = popen("valgrind --version", "re");
    if (printed != NULL) {
        version[fread(version, 1, sizeof version - 1, printed)] = '\0';
        pclose(printed);
    }
    char *minor = NULL;
    const long major = strtol(version + strcspn(version, "0123456789"), &minor, 10);
    const bool has_it =
        major > 3 || (major == 3 && strtol(minor + 1, NULL, 10) >= FIRST_KNOWN_TO_HAVE_IT);
    return has_it ? "Dubious" : "Misc";
}

/* POSIX allows a signal without the lock, and each report of one would end a batch of runs. */
static void suppress_lawful_signals(FILE *file) {
    static const char *const calls[] = {"pthread_cond_signal", "pthread_cond_broadcast",
                                        "cnd_signal", "cnd_broadcast"};
    const char *const kind = kind_of_lawful_signal();
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        fprintf(file, "{\nlawful\nHelgrind:%s\n...\nfun:%s*\n}\n", kind, calls[i]);
    }
}

static void write_suppressions(const json_t *request) {
    FILE *const file = fopen(SUPPRESSIONS, "we");
    if (file == NULL) {
        give_up("valgrind");
    }
    suppress_lawful_signals(file);
    const char *const problem = add_suppressions(json_object_get(request, "suppressions"), file);
    if (problem != NULL) {
        answer_now(bad_input("%s", problem));
    }
    if (ferror(file) != 0 || fclose(file) != 0) {
        give_up("valgrind");
    }
}

static _Noreturn void start_helgrind(const json_t *request) {
    const char *const saved = save_request(request);
    write_suppressions(request);
    const char *const arguments[] = {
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
        "--fair-sched=yes",                            /* or a spinning thread starves the rest */
        "--soname-synonyms=somalloc=nouserintercepts", /* or it would replace the worker's malloc */
        xasprintf("--suppressions=%s", SUPPRESSIONS),
        beside_worker("lastcall-worker"),
        saved,
        "--once",
        NULL};
    unsetenv("DEBUGINFOD_URLS");
    execvp(arguments[0], (char *const *)arguments);
    give_up(arguments[0]);
}

/* The kernel would end the worker with SIGXFSZ, which says little. */
static void require_room_for_shared_state(void) {
    const size_t needed_kib = sizeof(shared_state) / 1024 + 1;
    if (file_size_limit() / 1024 < needed_kib) {
        refuse(xasprintf("a run keeps its state in a file in memory of %zu KiB, and %s", needed_kib,
                         write_error_text(EFBIG)));
    }
}

void enter_lane(const json_t *request) {
    const char *const lane = text_in(request, "lane");
    if (json_object_get(request, "scratch") != NULL) {
        require_room_for_shared_state();
    }
    if (json_is_true(json_object_get(request, "debug"))) {
        return;
    }
    const bool lacks_tsan = strcmp(lane, "tsan") == 0 && !sanitizer_is_present();
    const bool lacks_helgrind = strcmp(lane, "helgrind") == 0 &&
                                strcmp(text_in(request, "op"), "describe") != 0 &&
                                !RUNNING_ON_VALGRIND;
    if ((lacks_tsan || lacks_helgrind) && json_is_true(json_object_get(request, "launched"))) {
        refuse(
            lacks_tsan
                ? "lastcall-worker-tsan lacks ThreadSanitizer. Build lastcall again"
                : "the valgrind on PATH ran the worker without helgrind. Put the real one first");
    }
    if (lacks_tsan) {
        start_tsan(request);
    }
    if (lacks_helgrind) {
        start_helgrind(request);
    }
}
