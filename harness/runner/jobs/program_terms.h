/* What the user asks for around each run of a program, and what is demanded of its faults. */
#ifndef HARNESS_RUNNER_JOBS_PROGRAM_TERMS_H
#define HARNESS_RUNNER_JOBS_PROGRAM_TERMS_H

#include "harness/runner/common/words.h"
#include "reports/model/model.h"

#include <jansson.h>

enum { DEFAULT_STOP_LIMIT_MS = 30000 };

/* A text is NULL if it was not given. */
typedef struct program_terms {
    const char *setup;
    const char *check;
    const char *check_always;
    const char *client;
    const char *input;
    const char *output;
    bool same_output;
    bool strict_exit;
    bool in_place;
    int stop_signal; /* 0 unless that fault is selected */
    uint64_t stop_limit_ms;
    const words *named_faults; /* globs, each of which must fire; may be NULL */
} program_terms;

void request_set_terms(json_t *request, const program_terms *terms);
/* Adds the options that give these terms. */
void add_terms_as_options(words *options, const program_terms *terms);
/* The same, with the folder if they need it. */
void add_terms_for_replay(words *options, const program_terms *terms);
/* Says, once, which of the user's files the runs share, if a worker's answer names any. */
void tell_of_shared_files(const json_t *body);

/* Turns the passes of a search into no verdict if a fault that the user named never fired in it. */
void demand_named_faults(result *results, size_t count, const program_terms *terms);

#endif
