#include "harness/preload/exec.h"

#include "harness/sched/real.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PRELOAD "LD_PRELOAD="
/* Marks a program that a child started, so that it can say that it got the library. */
#define AWAITED_VARIABLE "LASTCALL_AWAITED"

enum { ADDED_VARIABLES = 3 };

static program_state *program;
static char shared_setting[64];
static const char *library;

void exec_prepare(program_state *state) {
    program = state;
    snprintf(shared_setting, sizeof shared_setting, SHARED_STATE_VARIABLE "=%s",
             getenv(SHARED_STATE_VARIABLE));
    library = state->libraries;
    if (getenv(AWAITED_VARIABLE) != NULL) {
        unsetenv(AWAITED_VARIABLE);
        program->unseen_children--;
    }
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static size_t count_of(char *const *list) {
    size_t count = 0;
    while (list != NULL && list[count] != NULL) {
        count++;
    }
    return count;
}

/* The libraries that the environment preloads, after ours. */
static const char *other_libraries(char *const *environment) {
    const char *others = "";
    for (size_t i = 0; environment != NULL && environment[i] != NULL; i++) {
        others = starts_with(environment[i], PRELOAD) ? environment[i] + strlen(PRELOAD) : others;
    }
    return starts_with(others, library)
               ? others + strlen(library) + strspn(others + strlen(library), ":")
               : others;
}

/* One call of the exec or spawn family. `start` returns an error number. */
typedef struct launch {
    int (*start)(const struct launch *request, char *const *environment);
    const char *path;
    char *const *arguments;
    int folder;
    int flags;
    bool searches;
    pid_t *child;
    const posix_spawn_file_actions_t *file_actions;
    const posix_spawnattr_t *attributes;
} launch;

static int replace_program(const launch *request, char *const *environment) {
    sched_before_exec(NULL);
    if (request->searches) {
        RAW(execvpe)(request->path, request->arguments, environment);
    } else {
        errno = (int)-KERNEL(execveat, request->folder, request->path, request->arguments,
                             environment, request->flags);
    }
    sched_after_failed_exec();
    return errno;
}

static int spawn_program(const launch *request, char *const *environment) {
    return (request->searches ? RAW(posix_spawnp) : RAW(posix_spawn))(
        request->child, request->path, request->file_actions, request->attributes,
        request->arguments, environment);
}

/* It allocates nothing, since this may be a child of vfork or a signal handler. */
static int start_with_library(const launch *request, char *const *environment) {
    if (program == NULL) {
        return request->start(request, environment);
    }
    const char *const others = other_libraries(environment);
    char preload[sizeof PRELOAD + strlen(library) + strlen(others) + 1];
    stpcpy(stpcpy(stpcpy(stpcpy(preload, PRELOAD), library), ":"), others);
    char *completed[count_of(environment) + ADDED_VARIABLES + 1];
    size_t count = 0;
    for (size_t i = 0; environment != NULL && environment[i] != NULL; i++) {
        const bool is_ours = starts_with(environment[i], PRELOAD) ||
                             starts_with(environment[i], SHARED_STATE_VARIABLE "=");
        completed[count] = environment[i];
        count += !is_ours;
    }
    const bool is_in_child = request->start == spawn_program || KERNEL(getpid) != program->id;
    completed[count++] = preload;
    completed[count++] = shared_setting;
    completed[count++] = is_in_child ? AWAITED_VARIABLE "=1" : NULL;
    completed[count] = NULL;
    program->unseen_children += is_in_child;
    const int error = request->start(request, completed);
    program->unseen_children -= is_in_child && error != 0;
    return error;
}

static int execute(int folder, const char *path, int flags, bool searches, char *const *arguments,
                   char *const *environment) {
    errno = start_with_library(&(launch){.start = replace_program,
                                         .path = path,
                                         .arguments = arguments,
                                         .folder = folder,
                                         .flags = flags,
                                         .searches = searches},
                               environment);
    return -1;
}

INTERPOSE int execve(const char *path, char *const arguments[], char *const environment[]) {
    return execute(AT_FDCWD, path, 0, false, arguments, environment);
}

INTERPOSE int execveat(int folder, const char *path, char *const arguments[],
                       char *const environment[], int flags) {
    return execute(folder, path, flags, false, arguments, environment);
}

INTERPOSE int fexecve(int descriptor, char *const arguments[], char *const environment[]) {
    return execute(descriptor, "", AT_EMPTY_PATH, false, arguments, environment);
}

INTERPOSE int execv(const char *path, char *const arguments[]) {
    return execute(AT_FDCWD, path, 0, false, arguments, environ);
}

INTERPOSE int execvp(const char *name, char *const arguments[]) {
    return execute(AT_FDCWD, name, 0, true, arguments, environ);
}

INTERPOSE int execvpe(const char *name, char *const arguments[], char *const environment[]) {
    return execute(AT_FDCWD, name, 0, true, arguments, environment);
}

/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): it misses va_start after its first file */
static int execute_list(const char *path, bool searches, bool has_environment, const char *first,
                        va_list rest) {
    size_t count = 1;
    va_list counted;
    va_copy(counted, rest);
    for (const char *each = first; each != NULL; each = va_arg(counted, const char *)) {
        count++;
    }
    va_end(counted);
    char *arguments[count];
    arguments[0] = (char *)first;
    for (size_t i = 1; i < count; i++) {
        arguments[i] = va_arg(rest, char *);
    }
    return execute(AT_FDCWD, path, 0, searches, arguments,
                   has_environment ? va_arg(rest, char *const *) : environ);
}
/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

#define WITH_LIST(name, searches, has_environment)                                     \
    INTERPOSE int name(const char *path, const char *first, ...) {                     \
        va_list rest;                                                                  \
        va_start(rest, first);                                                         \
        const int result = execute_list(path, searches, has_environment, first, rest); \
        va_end(rest);                                                                  \
        return result;                                                                 \
    }

WITH_LIST(execl, false, false)
WITH_LIST(execlp, true, false)
WITH_LIST(execle, false, true)

#define SPAWN(name, is_searching)                                                                 \
    INTERPOSE int name(pid_t *child, const char *path, const posix_spawn_file_actions_t *actions, \
                       const posix_spawnattr_t *attributes, char *const arguments[],              \
                       char *const environment[]) {                                               \
        return start_with_library(&(launch){.start = spawn_program,                               \
                                            .path = path,                                         \
                                            .arguments = arguments,                               \
                                            .searches = (is_searching),                           \
                                            .child = child,                                       \
                                            .file_actions = actions,                              \
                                            .attributes = attributes},                            \
                                  environment);                                                   \
    }

SPAWN(posix_spawn, false)
SPAWN(posix_spawnp, true)
