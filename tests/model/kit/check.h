/*
 * A check is a correct program that writes down what it observes. The observation must depend
 * neither on the schedule nor on the machine's load, so that Linux and the scheduler's model give
 * the same one. Each check has a process to itself.
 */
#ifndef TESTS_MODEL_KIT_CHECK_H
#define TESTS_MODEL_KIT_CHECK_H

#include "base/macros.h"

#include <stdbool.h>

typedef struct check {
    const char *file; /* names the area */
    const char *name;
    void (*run)(const void *detail);
    const void *detail;
    const char *symbols; /* the exported calls that it covers, with spaces between */
    bool needs_program;  /* it makes no sense inside a target */
    int fatal_signal;    /* it ends by this signal, and lastcall must say so */
} check;

#define CHECK_WITH(title, ...)                                        \
    static void title(const void *detail);                            \
    static const check check_##title = {                              \
        .file = __FILE__, .name = #title, .run = title, __VA_ARGS__}; \
    REGISTER(model_checks, check, &check_##title);                    \
    static void title(const void *detail __attribute__((unused)))

#define MODEL_CHECK(title) CHECK_WITH(title, .needs_program = false)
#define PROGRAM_CHECK(title) CHECK_WITH(title, .needs_program = true)
#define FATAL_CHECK(title, number) CHECK_WITH(title, .fatal_signal = (number))

/* Adds a line to the observation. Only one thread at a time may. It keeps errno. */
void note(const char *format, ...) PRINTF_LIKE(1, 2);
/* Notes a value, and errno if the value is -1. */
long see(const char *what, long value);
#define SEE(value) see(#value, (long)(value))

_Noreturn void give_up(const char *file, int line, const char *what);
/* For a step that only prepares. */
#define MUST(holds) ((holds) ? (void)0 : give_up(__FILE__, __LINE__, #holds))
/* For an observation that must also be true natively, such as a lower bound on a time. */
#define HOLDS(holds) (MUST(holds), note("%s", #holds))

/* Prints "AREA/NAME KIND SIGNAL SYMBOL..." for each check. */
void list_checks(void);
/* Runs "AREA/NAME", or "sequence/SEED", and concludes. With a NULL `wanted` it only prints. */
void run_check(const char *name, const char *wanted);
/* Prints or compares the observation, and aborts if it is empty or differs. */
void conclude(void);

#endif
