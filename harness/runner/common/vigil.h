/* Decides when a child process has had its time. All times are those of awake_ms(). */
#ifndef HARNESS_RUNNER_COMMON_VIGIL_H
#define HARNESS_RUNNER_COMMON_VIGIL_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

enum { STOP_PATIENCE_MS = 5000 };

typedef enum cut_cause { NOT_CUT, CUT_STOPPED, CUT_SILENT, CUT_LATE, CUT_UNWANTED } cut_cause;

/* Zeroed, it lets a child do anything but stay stopped. */
typedef struct patience {
    uint64_t silence_ms;  /* how long it may leave its standard error untouched; 0 for ever */
    uint64_t until_ms;    /* 0 for ever */
    const bool *unwanted; /* NULL, or a flag that may be raised while it runs */
} patience;

/* Zeroed at the child's start. */
typedef struct vigil {
    uint64_t ran_ms;   /* when it was last seen not to be stopped */
    uint64_t pulse_ms; /* when `pulse` last changed */
    struct timespec pulse;
} vigil;

/* `errors` is the file that the child has as its standard error. */
cut_cause vigil_check(vigil *self, patience limits, pid_t child, int errors);

#endif
