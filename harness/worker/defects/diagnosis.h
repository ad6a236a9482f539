/*
 * What went wrong in the latest run, leaving its faults aside. It rests only on what every lane
 * records of any run, traced or not.
 */
#ifndef HARNESS_WORKER_DEFECTS_DIAGNOSIS_H
#define HARNESS_WORKER_DEFECTS_DIAGNOSIS_H

#include "harness/rules/symptom.h"
#include "harness/worker/defects/place.h"
#include "harness/worker/races/findings.h"

typedef struct diagnosis {
    char key[3 * PLACE_SIZE]; /* equal for failures with one cause; has no line, address or count */
    char summary[2 * PLACE_SIZE];
    const char *advice;             /* NULL where the rule's own fits */
    const lc_symptom *symptom;      /* if the kind knows it */
    const thread_snapshot *culprit; /* may be NULL */
    bool is_at_lock;                /* a hang */
    bool is_uncaught;               /* a C++ exception */
    json_t *at;                     /* the line to look at, or NULL */
    const char *also_what;          /* and a second one */
    json_t *also_at;
} diagnosis;

diagnosis diagnose_stop(void);
diagnosis diagnose_finding(const finding *found);
/* For a failure_mark. */
uint32_t latest_symptom(void);
uint32_t symptom_hash(const lc_symptom *symptom);

/* ---- For the parts of a diagnosis ---- */

const thread_snapshot *snapshot_of(unsigned id);
/* The text without thread numbers, counts and sizes. */
place_text without_numbers(const char *text);

/* hang.c */
void diagnose_hang(diagnosis *found);
/* program.c: revises what the others have found. */
void diagnose_program(diagnosis *found);
/* loss.c: the same. */
void diagnose_loss(diagnosis *found);
/* race.c */
void diagnose_race(const finding *race, diagnosis *found);

#endif
