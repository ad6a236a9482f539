/* A first-in, first-out queue of jobs, held by value in blocks. Its owner does the locking. */
#ifndef LCR_BACKLOG_H
#define LCR_BACKLOG_H

#include "job.h"

/* Zeroed memory is an empty one. */
typedef struct lcr_backlog {
    size_t count;
    unsigned head; /* the oldest job's index in `first` */
    unsigned tail; /* the next free index in `last` */
    struct lcr_backlog_block *first, *last;
    struct lcr_backlog_block *spare; /* so that a steady flow allocates nothing */
} lcr_backlog;

/* Makes sure of the memory for one push. */
bool lcr_backlog_reserve(lcr_backlog *backlog);
/* Returns the job's place, which stays valid until it is taken. */
lcr_job *lcr_backlog_push(lcr_backlog *backlog, const lcr_job *job);
/* NULL if it is empty. */
lcr_job *lcr_backlog_oldest(const lcr_backlog *backlog);
/* Moves the job at any place to `taken`. */
void lcr_backlog_take(lcr_backlog *backlog, lcr_job *place, lcr_job *taken);
void lcr_backlog_each_future(const lcr_backlog *backlog, void (*visit)(lcr_future *future));
/* Frees the memory of an empty backlog. */
void lcr_backlog_free(lcr_backlog *backlog);

#endif
