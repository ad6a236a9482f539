/* A job taken out of turn leaves a gap, which the head skips when it gets there. */
#include "backlog.h"

#include <stdlib.h>

enum { JOBS_PER_BLOCK = 64 };

typedef struct lcr_backlog_block {
    struct lcr_backlog_block *next;
    lcr_job jobs[JOBS_PER_BLOCK];
} block;

static bool extend(lcr_backlog *backlog, lcr_lane *lane) {
    block *const added = backlog->spare != NULL ? backlog->spare : malloc(sizeof *added);
    if (added == NULL) {
        return false;
    }
    backlog->spare = NULL;
    added->next = NULL;
    *(lane->last != NULL ? &lane->last->next : &lane->first) = added;
    lane->last = added;
    lane->tail = 0;
    return true;
}

lcr_job *lcr_backlog_push(lcr_backlog *backlog, const lcr_job *job) {
    lcr_lane *const lane = &backlog->lanes[job->task.priority];
    if ((lane->last == NULL || lane->tail == JOBS_PER_BLOCK) && !extend(backlog, lane)) {
        return NULL;
    }
    lcr_job *const place = &lane->last->jobs[lane->tail++];
    *place = *job;
    lane->count++;
    backlog->count++;
    return place;
}

static lcr_job *oldest_in(const lcr_lane *lane) { return &lane->first->jobs[lane->head]; }

lcr_job *lcr_backlog_next(const lcr_backlog *backlog) {
    for (size_t priority = LCR_PRIORITIES; priority-- > 0;) {
        if (backlog->lanes[priority].count > 0) {
            return oldest_in(&backlog->lanes[priority]);
        }
    }
    return NULL;
}

lcr_job *lcr_backlog_least_urgent(const lcr_backlog *backlog) {
    for (size_t priority = 0; priority < LCR_PRIORITIES; priority++) {
        if (backlog->lanes[priority].count > 0) {
            return oldest_in(&backlog->lanes[priority]);
        }
    }
    return NULL;
}

static bool is_gap(const lcr_job *job) { return job->task.run == NULL && job->future == NULL; }

static void retire_first_block(lcr_backlog *backlog, lcr_lane *lane) {
    block *const used = lane->first;
    lane->first = used->next;
    lane->head = 0;
    free(backlog->spare);
    backlog->spare = used;
}

static void start_over(lcr_backlog *backlog, lcr_lane *lane) {
    while (lane->first != lane->last) {
        retire_first_block(backlog, lane);
    }
    lane->head = lane->tail = 0;
}

void lcr_backlog_take(lcr_backlog *backlog, lcr_job *place, lcr_job *taken) {
    *taken = *place;
    lcr_lane *const lane = &backlog->lanes[taken->task.priority];
    place->task.run = NULL;
    place->future = NULL;
    backlog->count--;
    if (--lane->count == 0) {
        start_over(backlog, lane);
        return;
    }
    while (is_gap(oldest_in(lane))) {
        if (++lane->head == JOBS_PER_BLOCK) {
            retire_first_block(backlog, lane);
        }
    }
}

/* A future has no priority of its own. */
void lcr_backlog_each_future(const lcr_backlog *backlog, void (*visit)(lcr_future *future)) {
    const lcr_lane *const lane = &backlog->lanes[0];
    for (const block *each = lane->first; each != NULL; each = each->next) {
        const size_t end = each == lane->last ? lane->tail : JOBS_PER_BLOCK;
        for (size_t i = each == lane->first ? lane->head : 0; i < end; i++) {
            if (each->jobs[i].future != NULL) {
                visit(each->jobs[i].future);
            }
        }
    }
}

void lcr_backlog_free(lcr_backlog *backlog) {
    for (size_t priority = 0; priority < LCR_PRIORITIES; priority++) {
        free(backlog->lanes[priority].first);
    }
    free(backlog->spare);
    *backlog = (lcr_backlog){0};
}
