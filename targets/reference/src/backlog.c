/* A job taken out of turn leaves a gap, which the head skips when it gets there. */
#include "backlog.h"

#include <stdlib.h>

enum { JOBS_PER_BLOCK = 64 };

typedef struct lcr_backlog_block {
    struct lcr_backlog_block *next;
    lcr_job jobs[JOBS_PER_BLOCK];
} block;

static bool needs_block(const lcr_backlog *backlog) {
    return backlog->last == NULL || backlog->tail == JOBS_PER_BLOCK;
}

bool lcr_backlog_reserve(lcr_backlog *backlog) {
    if (needs_block(backlog) && backlog->spare == NULL) {
        backlog->spare = malloc(sizeof *backlog->spare);
        return backlog->spare != NULL;
    }
    return true;
}

lcr_job *lcr_backlog_push(lcr_backlog *backlog, const lcr_job *job) {
    if (needs_block(backlog)) {
        block *const added = backlog->spare;
        backlog->spare = NULL;
        added->next = NULL;
        *(backlog->last != NULL ? &backlog->last->next : &backlog->first) = added;
        backlog->last = added;
        backlog->tail = 0;
    }
    lcr_job *const place = &backlog->last->jobs[backlog->tail++];
    *place = *job;
    backlog->count++;
    return place;
}

lcr_job *lcr_backlog_oldest(const lcr_backlog *backlog) {
    return backlog->count > 0 ? &backlog->first->jobs[backlog->head] : NULL;
}

static bool is_gap(const lcr_job *job) { return job->task.run == NULL && job->future == NULL; }

static void retire_first_block(lcr_backlog *backlog) {
    block *const used = backlog->first;
    backlog->first = used->next;
    backlog->head = 0;
    free(backlog->spare);
    backlog->spare = used;
}

static void start_over(lcr_backlog *backlog) {
    while (backlog->first != backlog->last) {
        retire_first_block(backlog);
    }
    backlog->head = backlog->tail = 0;
}

void lcr_backlog_take(lcr_backlog *backlog, lcr_job *place, lcr_job *taken) {
    *taken = *place;
    place->task.run = NULL;
    place->future = NULL;
    if (--backlog->count == 0) {
        start_over(backlog);
        return;
    }
    while (is_gap(&backlog->first->jobs[backlog->head])) {
        if (++backlog->head == JOBS_PER_BLOCK) {
            retire_first_block(backlog);
        }
    }
}

void lcr_backlog_each_future(const lcr_backlog *backlog, void (*visit)(lcr_future *future)) {
    for (const block *each = backlog->first; each != NULL; each = each->next) {
        const size_t end = each == backlog->last ? backlog->tail : JOBS_PER_BLOCK;
        for (size_t i = each == backlog->first ? backlog->head : 0; i < end; i++) {
            if (each->jobs[i].future != NULL) {
                visit(each->jobs[i].future);
            }
        }
    }
}

void lcr_backlog_free(lcr_backlog *backlog) {
    free(backlog->first);
    free(backlog->spare);
    *backlog = (lcr_backlog){0};
}
