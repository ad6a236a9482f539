#include "tests/model/comparison.h"

#include "base/memory.h"
#include "tests/model/kit/agenda.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <unistd.h>

#define CHECKS_TARGET BUILD_DIR "/tests/model/libmodel-target.so"
/* A check that hangs fails alone, instead of holding up the rest. */
#define BOUNDED "timeout", "--kill-after=10", "300"

enum { RUNS_PER_SEARCH = 100 };

const listed_check *all_checks(void) {
    static listed_check *list;
    if (list == NULL) {
        const outcome run = RUN(CHECKS_PROGRAM);
        CHECK_STATUS(run, 0);
        char *rest = (char *)text_of("%s", run.out);
        size_t count = 0;
        for (char *line = strsep(&rest, "\n"); rest != NULL; line = strsep(&rest, "\n")) {
            list = xreallocarray(list, count + 2, sizeof *list);
            listed_check *const entry = &list[count++];
            entry->name = strsep(&line, " ");
            entry->needs_program = strcmp(strsep(&line, " "), "program") == 0;
            entry->fatal_signal = (int)strtol(strsep(&line, " "), NULL, 10);
            entry->symbols = line;
            list[count].name = NULL;
        }
        CHECK(list != NULL);
    }
    return list;
}

static bool is_chosen(const char *name) {
    const char *const glob = getenv("LASTCALL_TEST_CHECKS");
    return glob == NULL || fnmatch(glob, name, 0) == 0;
}

static const char *scratch_folder(void) {
    static const char *folder;
    if (folder == NULL) {
        folder = temp_folder();
        setenv("MODEL_SCRATCH", folder, 1); /* lastcall gives a target its own TMPDIR */
    }
    return folder;
}

static void remove_leftovers(void) {
    DIR *const folder = opendir(scratch_folder());
    CHECK(folder != NULL);
    for (const struct dirent *file; (file = readdir(folder)) != NULL;) {
        const char *const dash = strchr(file->d_name, '-');
        const int id = dash != NULL ? (int)strtol(dash + 1, NULL, 10) : -1;
        if (fnmatch("queue-*", file->d_name, 0) == 0) {
            msgctl(id, IPC_RMID, NULL);
        } else if (fnmatch("semaphore-*", file->d_name, 0) == 0) {
            semctl(id, 0, IPC_RMID);
        }
        unlinkat(dirfd(folder), file->d_name, 0);
    }
    closedir(folder);
}

static outcome run_tidily(const char *const *arguments) {
    scratch_folder();
    const outcome run = run_program(arguments);
    remove_leftovers();
    return run;
}

outcome run_natively(const char *name) {
    return run_tidily(ARGUMENTS(BOUNDED, CHECKS_PROGRAM, name));
}

static long runs_per_check(setting where) {
    return (where == UNDER_EXEC ? 2 : 1) + thorough_seeds();
}

/* Runs in parallel would take the same check from the agenda. */
#define SEARCH(runs) \
    "--jobs", "1", "--json", "-", "--no-shrink", "--schedules", text_of("%ld", runs)

static outcome search(setting where, long runs) {
    return run_tidily(where == UNDER_EXEC
                          ? ARGUMENTS(BOUNDED, LASTCALL_PATH, "exec", SEARCH(runs), "--",
                                      CHECKS_PROGRAM, "--next")
                          : ARGUMENTS(BOUNDED, LASTCALL_PATH, "run", SEARCH(runs), CHECKS_TARGET,
                                      "--rule", "scope.idempotent", "--fault", "none"));
}

static agenda_progress *write_agenda(const expectation *list, size_t count, setting where) {
    const char *const folder = temp_folder();
    for (size_t i = 0; i < count; i++) {
        put_file(folder, text_of("%zu", i), text_of("%s\n%s", list[i].name, list[i].observation));
    }
    const int file = open(put_file(folder, "progress", ""), O_RDWR | O_CLOEXEC);
    CHECK(ftruncate(file, sizeof(agenda_progress)) == 0);
    agenda_progress *const progress =
        mmap(NULL, sizeof *progress, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    CHECK(progress != MAP_FAILED && close(file) == 0);
    progress->runs_per_check = runs_per_check(where);
    setenv("MODEL_AGENDA", folder, 1);
    return progress;
}

outcome run_modelled(expectation expected, setting where) {
    write_agenda(&expected, 1, where);
    return search(where, runs_per_check(where));
}

/* The message of the first result that is neither a pass nor a skip. */
static const char *complaint(outcome run) {
    const json_t *const results =
        run.out[0] == '{' ? json_object_get(parse_json(run.out), "results") : NULL;
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *const result = json_array_get(results, i);
        const char *const verdict = text_at(result, "verdict");
        if (strcmp(verdict, "pass") != 0 && strcmp(verdict, "skip") != 0) {
            return text_at(result, "message");
        }
    }
    return run.err;
}

/* Another search may not find the schedule again, so this keeps what the report says of it. */
static void show_gist(outcome run) {
    const char *const from = strstr(run.err, "  Happened ");
    const char *const to = from != NULL ? strstr(from, "  Usual fix ") : NULL;
    printf("  %.400s\n", complaint(run));
    if (to != NULL) {
        printf("%.*s", (int)(to - from), from);
    }
    fflush(stdout);
}

static void show(const char *name, setting where, outcome run) {
    const char *const native = text_of("\"$(%s %s)\"", CHECKS_PROGRAM, name);
    printf("\nDISAGREES %s %s, status %d\n", name, where == UNDER_EXEC ? "exec" : "run",
           run.status);
    if (where == UNDER_EXEC) {
        printf("$ %s exec --schedules 50 -- %s %s %s\n", LASTCALL_PATH, CHECKS_PROGRAM, name,
               native);
    } else {
        printf("$ MODEL_CHECK=%s MODEL_OBSERVATION=%s %s run %s --rule scope.idempotent --fault "
               "none --schedules 50\n",
               name, native, LASTCALL_PATH, CHECKS_TARGET);
    }
    show_gist(run);
    if (fnmatch("sequence/*", name, 0) == 0) {
        printf("Its native transcript:\n%s\n", run_natively(name).out);
    }
}

size_t count_disagreements(const expectation *list, size_t count, setting where) {
    agenda_progress *const progress = write_agenda(list, count, where);
    const long each = progress->runs_per_check;
    size_t found = 0;
    for (long before = 0; before < (long)count * each; before = progress->passed_runs) {
        const long left = (long)count * each - before;
        const outcome run = search(where, left < RUNS_PER_SEARCH ? left : RUNS_PER_SEARCH);
        if (run.status != 0 || progress->has_failed || progress->passed_runs == before) {
            const size_t culprit = progress->passed_runs / each;
            show(list[culprit < count ? culprit : count - 1].name, where, run);
            printf("%s", strstr(run.err, "differs:") == NULL ? progress->complaint : "");
            *progress = (agenda_progress){.passed_runs = (long)(culprit + 1) * each,
                                          .runs_per_check = each};
            found++;
        }
    }
    return found;
}

static size_t count_survivals(const listed_check *entry) {
    size_t found = 0;
    for (setting where = UNDER_EXEC; where <= INSIDE_A_TARGET; where++) {
        const outcome run = run_modelled((expectation){entry->name, ""}, where);
        if (run.status != 1 || strstr(run.err, "differs:") != NULL ||
            strstr(complaint(run), text_of("SIG%s", sigabbrev_np(entry->fatal_signal))) == NULL) {
            show(entry->name, where, run);
            found++;
        }
    }
    return found;
}

void check_agreement(const listed_check *checks, bool with_symbols) {
    expectation *lists[SETTINGS] = {NULL};
    size_t counts[SETTINGS] = {0};
    size_t found = 0;
    for (const listed_check *entry = checks; entry->name != NULL; entry++) {
        if ((entry->symbols[0] != '\0') != with_symbols || !is_chosen(entry->name)) {
            continue;
        }
        const outcome native = run_natively(entry->name);
        if (native.status != (entry->fatal_signal != 0 ? 128 + entry->fatal_signal : 0)) {
            printf("\nDISAGREES %s natively, status %d\n%s\n", entry->name, native.status,
                   native.err);
            found++;
        } else if (entry->fatal_signal != 0) {
            found += count_survivals(entry);
        } else {
            for (int where = 0; where < (entry->needs_program ? 1 : SETTINGS); where++) {
                lists[where] = xreallocarray(lists[where], counts[where] + 1, sizeof(expectation));
                lists[where][counts[where]++] = (expectation){entry->name, native.out};
            }
        }
    }
    for (setting where = UNDER_EXEC; where < SETTINGS; where++) {
        found += count_disagreements(lists[where], counts[where], where);
        free(lists[where]);
    }
    CHECK_THAT(found == 0, "%zu disagreements; LASTCALL_TEST_CHECKS=GLOB runs only some checks",
               found);
}
