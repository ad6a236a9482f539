/* One run of a task, from create to destroy, with at most one request to stop. */
#ifndef HARNESS_RULES_TASK_TRIAL_H
#define HARNESS_RULES_TASK_TRIAL_H

#include "harness/rules/task/request.h"

typedef enum trial_plan {
    /* These two are for scenarios that sweep moments. */
    CANCEL_AT_A_CHECK, /* just before a call, an atomic access or a look at the flag */
    CANCEL_ANYWHERE,   /* at, soon after, or at the first wait after any of the early steps */
    CANCEL_AFTER_A_FAULT,
    LEAVE_ALONE, /* cancel only a task that does not end by itself */
    REHEARSE     /* the same, with no faults */
} trial_plan;

/* Read it after trial_run. */
typedef struct trial_outcome {
    lc_task_result result; /* LC_TASK_CANCELLED too if pthread_cancel ended its thread */
    bool asked;            /* a request was begun before the run ended */
    bool reached;          /* and it is sure to have reached the task */
    bool request_stands;
    bool may_be_kept; /* by a signal handler, in a place that the adapter does not name */
    /* From the request to the end of the run. */
    unsigned steps, effects;
    int64_t delay_ns;
    bool steps_are_exact; /* no fault and no thread of the task's own added to them */
    bool saw_cancel;
    unsigned all_effects;
} trial_outcome;

typedef struct trial trial;

/* Starts the task's thread and calls create there. */
trial *trial_prepare(void);
/* From now on, an effect on a thread that has seen the request fails the run. */
void trial_forbid_late_effects(trial *run);
/* For rules about how a task finishes: gives it longer before it is taken for an endless one. */
void trial_await_commit(trial *run);
/* Unless `must_end`, a task that never ends is left to process.no-hang. */
trial_outcome trial_run(trial *run, trial_plan plan, bool must_end);
void *trial_state(const trial *run);
void trial_destroy(trial *run);

/* The two scenarios of a rule that cancels the task at each point in turn. */
#define SWEEPS(at_a_check, anywhere)                                                     \
    {.name = "each-check", .run = (at_a_check), .sweeps_moments = true, .effort = 50}, { \
        .name = "each-step", .run = (anywhere), .sweeps_moments = true, .effort = 50     \
    }

/* Whether a call was interrupted or cut short by a fault, which a task may report as an error. */
bool trial_was_disturbed(void);
/* Such as "returned LC_TASK_DONE". */
const char *trial_ending(lc_task_result result);

#endif
