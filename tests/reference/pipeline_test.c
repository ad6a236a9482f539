#include "tests/support/test.h"

#include <lcr/interrupt.h>
#include <lcr/one_shot.h>
#include <lcr/pipeline.h>
#include <lcr/sync.h>

#include <stdatomic.h>

enum { ITEMS = 300, THROWN = 77 };

typedef struct tally {
    atomic_int asked, produced, consumed, refused;
    int limit;
    int at_limit; /* 0, THROWN or LCR_EXITED */
    bool consumers_exit;
    lcr_latch flowing;
} tally;

static int produce(void *context, unsigned producer, void **item) {
    (void)producer;
    tally *all = context;
    if (atomic_fetch_add(&all->asked, 1) < all->limit) {
        all->produced++;
        *item = all;
        return 0;
    }
    if (all->at_limit == LCR_EXITED) {
        pthread_exit(NULL);
    }
    return all->at_limit;
}

static int consume(void *context, void *item) {
    (void)item;
    tally *all = context;
    all->consumed++;
    lcr_latch_count_down(&all->flowing);
    if (all->consumers_exit) {
        pthread_exit(NULL);
    }
    return 0;
}

static void refuse(void *context, void *item) {
    (void)item;
    ((tally *)context)->refused++;
}

static lcr_pipeline *start(tally *all, unsigned producers, unsigned consumers, size_t capacity) {
    lcr_latch_init(&all->flowing, 10);
    const lcr_pipeline_config config = {producers, consumers, capacity, all,
                                        produce,   consume,   refuse};
    lcr_pipeline *pipeline = NULL;
    CHECK_EQUAL(lcr_pipeline_start(&pipeline, &config), LCR_OK);
    return pipeline;
}

TEST(every_item_is_consumed_in_every_shape) {
    for (unsigned producers = 1; producers <= 3; producers++) {
        for (unsigned consumers = 1; consumers <= 3; consumers++) {
            tally all = {.limit = ITEMS};
            size_t capacity = producers == consumers ? LCR_UNBOUNDED : 1;
            CHECK_EQUAL(lcr_pipeline_finish(start(&all, producers, consumers, capacity), NULL),
                        LCR_OK);
            CHECK_EQUAL(all.consumed, ITEMS);
        }
    }
}

TEST(a_stop_ends_endless_producers_and_loses_nothing) {
    tally all = {.limit = INT_MAX};
    lcr_pipeline *pipeline = start(&all, 3, 2, 1);
    lcr_latch_await(&all.flowing, LCR_NEVER);
    CHECK_EQUAL(lcr_pipeline_await(pipeline, LCR_NO_WAIT), LCR_TIMED_OUT);
    lcr_pipeline_stop(pipeline);
    CHECK_EQUAL(lcr_pipeline_finish(pipeline, NULL), LCR_OK);
    CHECK_EQUAL(all.consumed + all.refused, all.produced);
    CHECK(all.refused <= 3);
}

TEST(a_producer_that_throws_still_places_its_pill) {
    static const int throws[] = {THROWN, LCR_EXITED};
    for (size_t i = 0; i < COUNT_OF(throws); i++) {
        tally all = {.limit = 5, .at_limit = throws[i]};
        int error = 0;
        CHECK_EQUAL(lcr_pipeline_finish(start(&all, 2, 2, 1), &error), LCR_FAILED);
        CHECK_EQUAL(error, throws[i]);
        CHECK_EQUAL(all.consumed, 5);
    }
}

TEST(producers_are_released_when_every_consumer_has_died) {
    tally all = {.limit = INT_MAX, .consumers_exit = true};
    CHECK_EQUAL(lcr_pipeline_finish(start(&all, 2, 2, 4), NULL), LCR_FAILED);
    CHECK_EQUAL(all.consumed, 2);
    CHECK_EQUAL(all.refused, all.produced - 2);
}

TEST(a_pipeline_without_consumers_is_refused) {
    lcr_pipeline *pipeline = NULL;
    const lcr_pipeline_config config = {1, 0, 1, NULL, produce, consume, NULL};
    CHECK_EQUAL(lcr_pipeline_start(&pipeline, &config), LCR_INVALID);
}

/* ---- The one-shot executor ---- */

typedef struct job {
    int64_t sleep_ns;
    int error;
    int cleanups;
    lcr_outcome outcome;
} job;

static int run_job(void *argument) {
    const job *self = argument;
    lcr_status status = lcr_sleep(self->sleep_ns);
    return status != LCR_OK ? (int)status : self->error;
}

static int clean_job(void *argument, lcr_outcome outcome) {
    job *self = argument;
    self->cleanups++;
    self->outcome = outcome;
    return 0;
}

static lcr_status run_pair(job jobs[2], unsigned workers, lcr_deadline deadline) {
    const lcr_task tasks[] = {{run_job, &jobs[0], clean_job, NULL},
                              {run_job, &jobs[1], clean_job, NULL}};
    lcr_status status = lcr_one_shot(tasks, COUNT_OF(tasks), workers, deadline);
    CHECK_EQUAL(jobs[0].cleanups, 1);
    CHECK_EQUAL(jobs[1].cleanups, 1);
    return status;
}

TEST(a_batch_succeeds_only_if_every_task_does) {
    CHECK_EQUAL(run_pair((job[2]){0}, 2, LCR_NEVER), LCR_OK);
    job jobs[2] = {{.error = THROWN}};
    CHECK_EQUAL(run_pair(jobs, 1, LCR_NEVER), LCR_FAILED);
    CHECK_EQUAL(jobs[1].outcome, LCR_TASK_COMPLETED);
}

TEST(a_batch_that_runs_out_of_time_ends_its_tasks) {
    job jobs[2] = {{.sleep_ns = INT64_MAX}};
    CHECK_EQUAL(run_pair(jobs, 1, lcr_deadline_after(LCR_MILLISECOND)), LCR_TIMED_OUT);
    CHECK_EQUAL(jobs[1].outcome, LCR_TASK_DROPPED);
}

TEST(a_batch_that_never_begins_hands_its_tasks_back) {
    job jobs[2] = {0};
    lcr_interrupt_restore();
    CHECK_EQUAL(run_pair(jobs, 1, LCR_NEVER), LCR_INTERRUPTED);
    CHECK_EQUAL(jobs[0].outcome, LCR_TASK_DROPPED);
    CHECK_EQUAL(run_pair((job[2]){0}, 0, LCR_NEVER), LCR_INVALID);
}
