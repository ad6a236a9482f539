/*
 * One mistake shows in many ways: a lost wakeup hangs whichever call happens to wait for the task.
 * A kind names the states behind such failures, and all that show one state are one defect. A
 * failure with no symptom is told from others by its check, or by its place in the target.
 */
#ifndef HARNESS_RULES_SYMPTOM_H
#define HARNESS_RULES_SYMPTOM_H

#include <stdbool.h>

typedef struct lc_symptom {
    const char *name; /* part of defect ids, so it never changes */
    const char *summary;
    const char *advice;
    /* The rule that states it. That takes a failure which did not need the scenario's fault. */
    const char *rule;
    /* Globs, apart by '|', for what a failed check or a hung thread expected. */
    const char *shown_by;
    /* The operation whose last line is the one to look at, if no thread stands in the target. */
    const char *operation;
    /*
     * What this would be if the rest of the scenario played no part. It is taken for that, and
     * charged to its rule alone, if the scenarios of that rule show it too.
     */
    const struct lc_symptom *plainly;
} lc_symptom;

typedef enum lc_failure_form {
    LC_CHECK_FAILED,
    LC_HUNG,
    LC_LOCKED_OUT,  /* it hung, since a thread of the target waits while it holds a lock */
    LC_TORN_DOWN,   /* one thread freed or destroyed what another was using */
    LC_THREAD_DIED, /* a thread of the target crashed */
    LC_THREADS_LEAK,
    LC_MEMORY_LEAKS
} lc_failure_form;

typedef struct lc_failure {
    lc_failure_form form;
    const char *expected;
    unsigned target_threads;  /* that had not ended */
    bool joins_target_thread; /* the thread that hung waits for one of those to end */
    bool follows_misuse;      /* the run went past one, which may have left a lock held */
    const void *subject;      /* see lc_first_subject; may be NULL */
} lc_failure;

/* Whether what was expected is among the symptom's `shown_by`. */
bool lc_shows(const lc_symptom *symptom, const lc_failure *failure);

/*
 * Offers lc_new memory for the kind's `diagnose` to read. Returns what was offered first in this
 * run.
 */
void *lc_first_subject(void *subject);

#endif
