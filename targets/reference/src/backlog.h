/* A queue of jobs by priority and then by age, held by value in blocks. Its owner does the locking.
 */
#ifndef LCR_BACKLOG_H
#define LCR_BACKLOG_H

#include "job.h"

/* The jobs of one priority. */
typedef struct lcr_lane {
    size_t count;
    unsigned head; /* the oldest job's index in `first` */
    unsigned tail; /* the next free index in `last` */
    struct lcr_backlog_block *first, *last;
} lcr_lane;

/* Zeroed memory is an empty one. */
typedef struct lcr_backlog {
    size_t count;
    struct lcr_backlog_block *spare; /* so that a steady flow allocates nothing */
    lcr_lane lanes[LCR_PRIORITIES];
} lcr_backlog;

/* Returns the job's place, which stays valid until it is taken. NULL without memory. */
lcr_job *lcr_backlog_push(lcr_backlog *backlog, const lcr_job *job);
/* The job to start next, and the oldest of the lowest priority. NULL if it is empty. */
lcr_job *lcr_backlog_next(const lcr_backlog *backlog);
lcr_job *lcr_backlog_least_urgent(const lcr_backlog *backlog);
/* Moves the job at any place to `taken`. */
void lcr_backlog_take(lcr_backlog *backlog, lcr_job *place, lcr_job *taken);
void lcr_backlog_each_future(const lcr_backlog *backlog, void (*visit)(lcr_future *future));
/* Frees the memory of an empty backlog. */
void lcr_backlog_free(lcr_backlog *backlog);

#endif
