#include "tests/model/comparison.h"

#include "base/memory.h"

#include <dirent.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <unistd.h>

#define CHECKS_TARGET BUILD_DIR "/tests/model/libmodel-target.so"
/* A check that hangs fails alone, instead of holding up the rest. */
#define BOUNDED "timeout", "--kill-after=10", "120"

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

bool is_chosen(const char *name) {
    const char *const glob = getenv("LASTCALL_TEST_CHECKS");
    return glob == NULL || fnmatch(glob, name, 0) == 0;
}

static const char *scratch_folder(void) {
    static const char *folder;
    if (folder == NULL) {
        folder = temp_folder();
        setenv("TMPDIR", folder, 1);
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

static const char *schedules(setting where) {
    return text_of("%ld", (where == UNDER_EXEC ? 3 : 2) + thorough_seeds());
}

#define SEARCH(where) "--json", "-", "--no-shrink", "--schedules", schedules(where)

outcome run_modelled(const char *name, const char *observation, setting where) {
    if (where == UNDER_EXEC) {
        return run_tidily(ARGUMENTS(BOUNDED, LASTCALL_PATH, "exec", SEARCH(where), "--",
                                    CHECKS_PROGRAM, name, observation));
    }
    setenv("MODEL_CHECK", name, 1);
    setenv("MODEL_OBSERVATION", observation, 1);
    return run_tidily(ARGUMENTS(BOUNDED, LASTCALL_PATH, "run", SEARCH(where), CHECKS_TARGET,
                                "--rule", "scope.idempotent", "--fault", "none"));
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

/* The complaint, where it happened, and what the check itself said. */
static void show_gist(outcome run) {
    char *rest = (char *)text_of("%s", run.err);
    printf("  %.400s\n", complaint(run));
    for (const char *line; (line = strtok_r(rest, "\n", &rest)) != NULL;) {
        if (strstr(line, "  Where ") != NULL || strstr(line, "differs:") != NULL) {
            printf("  %.400s\n", line + strspn(line, " "));
        }
    }
    fflush(stdout);
}

static void show(const char *name, setting where, outcome run) {
    const char *const native = text_of("\"$(%s %s)\"", CHECKS_PROGRAM, name);
    printf("\nDISAGREES %s %s, status %d\n", name, where == UNDER_EXEC ? "exec" : "run",
           run.status);
    if (where == UNDER_EXEC) {
        printf("$ %s exec --schedules %s -- %s %s %s\n", LASTCALL_PATH, schedules(where),
               CHECKS_PROGRAM, name, native);
    } else {
        printf("$ MODEL_CHECK=%s MODEL_OBSERVATION=%s %s run %s --rule scope.idempotent --fault "
               "none --schedules %s\n",
               name, native, LASTCALL_PATH, CHECKS_TARGET, schedules(where));
    }
    show_gist(run);
}

static bool agrees(const listed_check *entry, outcome run) {
    if (entry->fatal_signal == 0) {
        return run.status == 0;
    }
    return run.status == 1 && strstr(run.err, "differs:") == NULL &&
           strstr(complaint(run), text_of("SIG%s", sigabbrev_np(entry->fatal_signal))) != NULL;
}

size_t count_disagreements(const listed_check *entry) {
    const outcome native = run_natively(entry->name);
    if (native.status != (entry->fatal_signal != 0 ? 128 + entry->fatal_signal : 0)) {
        printf("\nDISAGREES %s natively, status %d\n%s\n", entry->name, native.status, native.err);
        return 1;
    }
    size_t count = 0;
    const setting last = entry->needs_program ? UNDER_EXEC : INSIDE_A_TARGET;
    for (setting where = UNDER_EXEC; where <= last; where++) {
        const outcome run = run_modelled(entry->name, native.out, where);
        if (!agrees(entry, run)) {
            show(entry->name, where, run);
            count++;
        }
    }
    return count;
}

void check_agreement(bool with_symbols) {
    size_t count = 0;
    for (const listed_check *entry = all_checks(); entry->name != NULL; entry++) {
        if ((entry->symbols[0] != '\0') == with_symbols && is_chosen(entry->name)) {
            count += count_disagreements(entry);
        }
    }
    CHECK_THAT(count == 0, "%zu disagreements; LASTCALL_TEST_CHECKS=GLOB runs only some checks",
               count);
}
