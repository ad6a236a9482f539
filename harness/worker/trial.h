/* Experiments on a failure: plays a changed script, and sees whether it fails alike. */
#ifndef HARNESS_WORKER_TRIAL_H
#define HARNESS_WORKER_TRIAL_H

#include "harness/worker/session.h"

typedef struct laboratory {
    script *best;  /* shows the failure */
    script *trial; /* a changed copy */
    /* Whether the latest run, which failed, counts as the same failure. */
    bool (*is_alike)(const struct laboratory *lab);
    uint64_t wanted;      /* for `is_alike` to compare with */
    uint64_t effort_left; /* in steps */
    uint64_t searches;
    unsigned tries_made; /* by the latest search */
} laboratory;

void copy_script(script *to, const script *from);
/* How a script is played for a reader: once under control, and until it fails without. */
orders replay_orders(const script *played);

laboratory laboratory_open(script *best, bool (*is_alike)(const laboratory *lab), uint64_t effort);
void laboratory_close(laboratory *lab);

script *new_trial(laboratory *lab);
/* If the trial fails alike, it becomes the run that did: only the decisions that were met stay. */
bool trial_fails(laboratory *lab);
/* The same over new schedules. It goes on past other failures. */
bool trial_fails_in_some_schedule(laboratory *lab, unsigned tries, variation varied);
/* Makes the trial the best if `is_better`, and returns that. */
bool keep_if(laboratory *lab, bool is_better);

#endif
