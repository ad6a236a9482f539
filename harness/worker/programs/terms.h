/* What the user asked for around each run of a program. */
#ifndef HARNESS_WORKER_PROGRAMS_TERMS_H
#define HARNESS_WORKER_PROGRAMS_TERMS_H

#include <jansson.h>
#include <stdbool.h>

/* A text is NULL if it was not given. What the program's own process needs is in `sweep_terms`. */
typedef struct program_terms {
    const char *setup;
    const char *check;
    const char *check_always;
    const char *client;
    const char *input;
    const char *output;
    bool compares_output;
    bool runs_in_place;
    const char *scratch;
} program_terms;

extern program_terms terms;

/* The request must last. */
void terms_read(const json_t *request);

#endif
