/*
 * Starting lastcall costs more than a run, so one search goes through many checks, each in a
 * process of its own. The folder that MODEL_AGENDA names holds a file for each check, "0", "1" and
 * so on, with its name and its observation, and the file "progress". A check that fails stays the
 * next one, so lastcall can repeat it.
 */
#ifndef TESTS_MODEL_KIT_AGENDA_H
#define TESTS_MODEL_KIT_AGENDA_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct agenda_progress {
    long passed_runs;
    long runs_per_check;
    pid_t unfinished;     /* the process that has begun a check, or 0 */
    bool has_failed;      /* then the search stays with that check, even if other schedules pass */
    char complaint[1024]; /* of the check itself, since a failure that does not come back has no
                             output */
} agenda_progress;

void run_next_on_agenda(void);
/* These do nothing without an agenda. */
void keep_complaint(const char *text);
void advance_agenda(void);

#endif
