/* Runs lastcall and other programs as a user would. What these return lives until the tests end. */
#ifndef TESTS_SUPPORT_LASTCALL_H
#define TESTS_SUPPORT_LASTCALL_H

#include "tests/support/test.h"

#include <jansson.h>
#include <sys/types.h>

#define LASTCALL_PATH BUILD_DIR "/lastcall"

typedef struct outcome {
    int status; /* the exit status, or 128 plus the signal */
    const char *out;
    const char *err;
    const json_t *report; /* what --json wrote, after AUDIT; NULL if it wrote nothing */
} outcome;

/* A program that was started in a process group of its own, and not yet waited for. */
typedef struct started {
    pid_t id;
    int out;
    int err;
} started;

const char *const *arguments_of(const char *first, ...) __attribute__((sentinel));
#define ARGUMENTS(...) arguments_of(__VA_ARGS__, (const char *)NULL)

started start_program(const char *const *arguments);
outcome finish_program(started program);
outcome run_program(const char *const *arguments);
/* Adds `--json FILE` after the subcommand, which is `arguments[1]`, and parses that file. */
outcome run_with_report(const char *const *arguments);

#define RUN(...) run_program(ARGUMENTS(__VA_ARGS__))
/* Runs a command line, such as a replay command, with /bin/sh. */
#define SHELL(line) RUN("/bin/sh", "-c", line)
/* LASTCALL("list", "rules") */
#define LASTCALL(...) RUN(LASTCALL_PATH, __VA_ARGS__)
/* AUDIT("run", "glib", "--rule", "pool.*") also fills in `report`. */
#define AUDIT(...) run_with_report(ARGUMENTS(LASTCALL_PATH, __VA_ARGS__))

/* On a mismatch this shows all that the program printed. */
#define CHECK_STATUS(run, wanted) check_status(__FILE__, __LINE__, run, wanted)
void check_status(const char *file, int line, outcome run, int wanted);

/* These fail the test if there is no such thing. `target` and `rule` are globs. */
const json_t *parse_json(const char *text);
const json_t *results_of(outcome run);
const json_t *result_of(outcome run, const char *target, const char *rule);
const char *verdict_of(outcome run, const char *target, const char *rule);
const char *text_at(const json_t *object, const char *key);

/* Globs again; "*" takes any. */
size_t count_results(outcome run, const char *target, const char *rule, const char *verdict);

/* The array that `lastcall list WHAT --json` prints. */
const json_t *listed(const char *what);
/* Whether only `lastcall exec` has this rule or fault, so that tests/programs must prove it. */
bool is_for_programs(const char *name);
/* How many seeds LASTCALL_TEST_SEEDS asks for, or 0 for the quick run that CI makes. */
long thorough_seeds(void);

const char *text_of(const char *format, ...) PRINTF_LIKE(1, 2);
/* A new empty folder, which is removed when the tests end. */
const char *temp_folder(void);
/* Writes a file, making the folders in `name`, and returns its path. */
const char *put_file(const char *folder, const char *name, const char *text);
/* Returns NULL if the file cannot be read. */
const char *file_text(const char *path);

#endif
