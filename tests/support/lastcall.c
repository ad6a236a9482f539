#include "tests/support/lastcall.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void **kept; /* so that leak checkers see it as in use */
static size_t kept_count;
static const char *temp_root;
static pid_t temp_owner;

static void *keep(void *memory) {
    kept = xreallocarray(kept, kept_count + 1, sizeof *kept);
    kept[kept_count++] = memory;
    return memory;
}

const char *text_of(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    CHECK(length >= 0);
    return keep(text);
}

const char *const *arguments_of(const char *first, ...) {
    const char **list = xcalloc(1, sizeof *list);
    list[0] = first;
    va_list rest;
    va_start(rest, first);
    for (size_t count = 1; list[count - 1] != NULL; count++) {
        list = xreallocarray(list, count + 1, sizeof *list);
        /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): misfires if given several files */
        list[count] = va_arg(rest, const char *);
    }
    va_end(rest);
    return keep(list);
}

static const char *read_and_close(int file) {
    enum { CHUNK = 65536 };
    char *text = NULL;
    size_t size = 0;
    for (ssize_t got = 1; got > 0; size += got > 0 ? (size_t)got : 0) {
        text = xreallocarray(text, size + CHUNK + 1, 1);
        got = pread(file, text + size, CHUNK, (off_t)size);
    }
    text[size] = '\0';
    close(file);
    return keep(xreallocarray(text, size + 1, 1));
}

const char *file_text(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    return file >= 0 ? read_and_close(file) : NULL;
}

started start_program(const char *const *arguments) {
    started program = {.out = memfd_create("out", MFD_CLOEXEC),
                       .err = memfd_create("err", MFD_CLOEXEC)};
    /* Several processes may write at once, and a memfd does not lock its offset. */
    fcntl(program.out, F_SETFL, O_APPEND);
    fcntl(program.err, F_SETFL, O_APPEND);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, program.out, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, program.err, STDERR_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int error = posix_spawnp(&program.id, arguments[0], &actions, &attributes,
                                   (char *const *)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    CHECK_THAT(error == 0, "cannot run %s: %s", arguments[0], strerror(error));
    return program;
}

outcome finish_program(started program) {
    int status = 0;
    CHECK_EQUAL(TEMP_FAILURE_RETRY(waitpid(program.id, &status, 0)), program.id);
    return (outcome){.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     .out = read_and_close(program.out),
                     .err = read_and_close(program.err)};
}

outcome run_program(const char *const *arguments) {
    return finish_program(start_program(arguments));
}

outcome run_with_report(const char *const *arguments) {
    size_t count = 2;
    while (arguments[count] != NULL) {
        count++;
    }
    const char *path = text_of("%s/result.json", temp_folder());
    const char **longer = keep(xcalloc(count + 3, sizeof *longer));
    memcpy(longer, ARGUMENTS(arguments[0], arguments[1], "--json", path), 4 * sizeof *longer);
    memcpy(longer + 4, arguments + 2, (count - 2) * sizeof *longer);
    outcome run = run_program(longer);
    const char *text = file_text(path);
    run.report = text != NULL ? parse_json(text) : NULL;
    return run;
}

void check_status(const char *file, int line, outcome run, int wanted) {
    if (run.status != wanted) {
        test_failed(file, line, "exit status %d, not %d\n%s\n%s", run.status, wanted, run.err,
                    run.out);
    }
    test_passed();
}

const json_t *parse_json(const char *text) {
    json_error_t error;
    json_t *value = json_loads(text, 0, &error);
    CHECK_THAT(value != NULL, "not JSON (%s):\n%s", error.text, text);
    return keep(value);
}

const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    CHECK_THAT(text != NULL, "no text at \"%s\" in %s", key, json_dumps(object, JSON_ENCODE_ANY));
    return text;
}

const json_t *results_of(outcome run) {
    const json_t *results = json_object_get(run.report, "results");
    CHECK_THAT(json_is_array(results), "no results; exit status %d\n%s", run.status, run.err);
    return results;
}

static bool matches(const json_t *result, const char *key, const char *glob) {
    return fnmatch(glob, text_at(result, key), 0) == 0;
}

const json_t *result_of(outcome run, const char *target, const char *rule) {
    const json_t *results = results_of(run);
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        if (matches(result, "target", target) && matches(result, "rule", rule)) {
            return result;
        }
    }
    test_failed(__FILE__, __LINE__, "no result for %s %s\n%s\n%s", target, rule, run.err, run.out);
}

const char *verdict_of(outcome run, const char *target, const char *rule) {
    return text_at(result_of(run, target, rule), "verdict");
}

size_t count_results(outcome run, const char *target, const char *rule, const char *verdict) {
    const json_t *results = results_of(run);
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        count += matches(result, "target", target) && matches(result, "rule", rule) &&
                 matches(result, "verdict", verdict);
    }
    return count;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    (void)place;
    remove(path);
    return 0;
}

static void remove_temp_root(void) {
    if (getpid() == temp_owner) {
        nftw(temp_root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
}

const char *temp_folder(void) {
    static unsigned made;
    if (temp_root == NULL) {
        const char *parent = getenv("TMPDIR");
        char *pattern = keep(xasprintf("%s/lastcall-test-XXXXXX", parent ? parent : "/tmp"));
        CHECK(mkdtemp(pattern) != NULL);
        temp_root = keep(realpath(pattern, NULL));
        temp_owner = getpid();
        atexit(remove_temp_root);
    }
    const char *folder = text_of("%s/%u", temp_root, made++);
    CHECK(mkdir(folder, 0777) == 0);
    return folder;
}

const char *put_file(const char *folder, const char *name, const char *text) {
    for (const char *slash = strchr(name, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        mkdir(text_of("%s/%.*s", folder, (int)(slash - name), name), 0777);
    }
    const char *path = text_of("%s/%s", folder, name);
    FILE *file = fopen(path, "we");
    CHECK_THAT(file != NULL, "cannot write %s: %s", path, strerror(errno));
    fputs(text, file);
    CHECK(fclose(file) == 0);
    return path;
}

bool is_for_programs(const char *name) {
    return strcmp(name, "process.passes-check") == 0 || strcmp(name, "stop-signal") == 0;
}

long thorough_seeds(void) {
    const char *seeds = getenv("LASTCALL_TEST_SEEDS");
    const long count = seeds != NULL ? strtol(seeds, NULL, 10) : 0;
    CHECK_THAT(seeds == NULL || count > 0, "LASTCALL_TEST_SEEDS is '%s'; give a number", seeds);
    return count;
}

const json_t *listed(const char *what) {
    return json_object_get(parse_json(LASTCALL("list", what, "--json").out), what);
}
