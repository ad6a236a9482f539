/* Checks what the lane needs of the machine, and starts the worker again under a race lane's tool.
 */
#include "base/file_limit.h"
#include "base/memory.h"
#include "harness/sched/real.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/races/tools.h"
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

bool addresses_are_randomised(void) { return (personality(0xffffffff) & ADDR_NO_RANDOMIZE) == 0; }

void tsan_set_up(void) {
    struct rlimit addresses;
    if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_max != RLIM_INFINITY) {
        refuse("ThreadSanitizer reserves terabytes of addresses, which 'ulimit -v' forbids. Lift "
               "that limit, or use --lane helgrind");
    }
    unsetenv("TSAN_OPTIONS");
}

static _Noreturn void start_tsan(const json_t *request) {
    tsan_set_up();
    char *const worker = beside_worker("lastcall-worker-tsan");
    const char *const saved = save_request(request);
    for (unsigned i = 0; addresses_are_randomised() && i < MOST_TSAN_STARTS; i++) {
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

static const char *scratch = ".";

const char *helgrind_folder(void) { return scratch; }

static char *suppressions_path(void) { return xasprintf("%s/helgrind.supp", scratch); }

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

void helgrind_set_up(const json_t *request) {
    scratch = text_in(request, "scratch");
    unsetenv("DEBUGINFOD_URLS");
    FILE *const file = fopen(suppressions_path(), "we");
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

/* In a file's name valgrind takes % for its own. */
static char *report_option(void) {
    char *const escaped = xcalloc(2 * strlen(scratch) + 1, 1);
    char *end = escaped;
    for (const char *at = scratch; *at != '\0'; at++) {
        end = *at == '%' ? stpcpy(end, "%%") : mempcpy(end, at, 1);
    }
    char *const option = xasprintf("--xml-file=%s/helgrind-%%p.xml", escaped);
    free(escaped);
    return option;
}

char *const *under_helgrind(char *const *command) {
    const char *const options[] = {
        "valgrind",
        "--tool=helgrind",
        "--command-line-only=yes",
        "--quiet",
        "--xml=yes",
        report_option(),
        session.program != NULL ? "--trace-children=yes" : "--trace-children=no",
        "--vgdb=no",
        "--error-limit=no",
        "--num-callers=24",
        "--read-inline-info=no",
        "--run-libc-freeres=no",
        "--run-cxx-freeres=no",
        "--conflict-cache-size=200000",
        "--fair-sched=yes",                            /* or a spinning thread starves the rest */
        "--soname-synonyms=somalloc=nouserintercepts", /* or it would replace the worker's malloc */
        xasprintf("--suppressions=%s", suppressions_path())};
    size_t count = 0;
    while (command[count] != NULL) {
        count++;
    }
    char **const whole = xcalloc(COUNT_OF(options) + count + 1, sizeof *whole);
    memcpy(mempcpy(whole, options, sizeof options), command, count * sizeof *command);
    return whole;
}

static _Noreturn void start_helgrind(const json_t *request) {
    char *const worker[] = {beside_worker("lastcall-worker"), (char *)save_request(request),
                            "--once", NULL};
    helgrind_set_up(request);
    char *const *const arguments = under_helgrind(worker);
    execvp(arguments[0], arguments);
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
    const bool is_program = json_object_get(request, "program") != NULL;
    if (is_program && strcmp(lane, "tsan") == 0) {
        tsan_set_up();
    }
    if (is_program && strcmp(lane, "helgrind") == 0) {
        helgrind_set_up(request);
    }
    if (is_program || json_is_true(json_object_get(request, "debug"))) {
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
