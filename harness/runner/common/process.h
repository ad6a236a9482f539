/* Child processes: captured, run in parallel, and ended when lastcall is interrupted. */
#ifndef HARNESS_RUNNER_COMMON_PROCESS_H
#define HARNESS_RUNNER_COMMON_PROCESS_H

#include "harness/runner/common/interruption.h"
#include "harness/runner/common/vigil.h"
#include "harness/runner/common/words.h"

typedef struct process {
    words arguments;
    char *input;          /* owned; NULL for none */
    bool fixed_addresses; /* asks for no address randomisation */
    bool interactive;     /* shares lastcall's terminal and streams; nothing is captured */
    patience limits;

    /* Set when it has ended. */
    int status;    /* as from waitpid */
    cut_cause cut; /* why lastcall ended it */
    char *output;
    size_t output_size;
    char *errors;
} process;

typedef struct batch {
    size_t count;
    unsigned slots; /* how many run at once */
    void *context;
    /* Fills in the process of an item, or returns false if the item needs none. */
    bool (*prepare)(void *context, size_t index, process *child);
    void (*finish)(void *context, size_t index, const process *child);
} batch;

/*
 * Starts the items in order. Returns false if SIGINT, SIGTERM or SIGHUP cut it short: the items
 * that were running then are ended, and get no call of `finish`.
 */
bool batch_run(const batch *work);
/* Runs one process to its end. An interruption ends lastcall. */
void process_run(process *child);
/* Runs a tool. Returns its output, or NULL unless it succeeded. Frees the arguments. */
char *tool_output(words *arguments);
void process_free(process *child);

bool process_succeeded(const process *child);
/* "exited with status 1" or "was killed by signal 11 (Segmentation fault)". The caller frees it. */
char *process_ending(const process *child);

/* LD_LIBRARY_PATH with absolute folders if it has relative ones, else NULL. The caller frees it. */
char *anchored_library_path(void);

#endif
