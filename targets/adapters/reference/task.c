/*
 * @summary An export job on the reference library: interruptible, with an atomic output file.
 * @sources reference/src
 */
#include "task_glue.h"

#include <lcr/atomic_file.h>

#include <stdio.h>
#include <stdlib.h>

enum { RECORDS = 3 };

/* The task thread's own while it runs. */
typedef struct job {
    lcr_thread *thread; /* constant */
    bool saved, audited;
} job;

static lcr_status export_record(lcr_atomic_file *file, int number) {
    const lcr_status status = lcr_sleep(LCR_MILLISECOND / 10); /* stands for fetching it */
    if (status != LCR_OK) {
        return status;
    }
    lc_task_effect("writing a record");
    char line[32];
    const int length = snprintf(line, sizeof line, "record %d\n", number);
    const lcr_status written = lcr_atomic_file_write(file, line, (size_t)length);
    return written == LCR_IO_ERROR ? LCR_OK : written; /* the commit reports it */
}

static lcr_status export_all(job *work) {
    lcr_atomic_file *file = NULL;
    lcr_status status = lcr_atomic_file_open(&file, lc_task_output());
    for (int number = 0; status == LCR_OK && number < RECORDS; number++) {
        status = export_record(file, number);
    }
    if (status != LCR_OK) {
        lcr_atomic_file_discard(file);
        return status;
    }
    status = lcr_atomic_file_commit(file);
    if (status == LCR_OK) {
        work->saved = true;
        lcr_sleep_uninterruptibly(LCR_MILLISECOND / 10); /* stands for reaching the audit log */
        work->audited = true;
    }
    return status;
}

static lc_task_result run(void *state) { return task_result(export_all(state)); }

static void *create(void) {
    job *work = calloc(1, sizeof *work);
    if (work == NULL) {
        abort();
    }
    work->thread = lcr_thread_self();
    return work;
}

static void cancel(void *state) { lcr_thread_interrupt(((const job *)state)->thread); }

static bool is_cancelled(void *state) {
    (void)state;
    return lcr_interrupt_pending();
}

static lc_task_shown inspect(void *state) {
    const job *work = state;
    if (work->saved != work->audited) {
        return LC_SHOWS_PART;
    }
    return work->saved ? LC_SHOWS_ALL : LC_SHOWS_NOTHING;
}

LC_TASK_ADAPTER(.name = "reference/task", .promises = LC_ATOMIC_OUTPUT | LC_REPORTS_SHORTAGE,
                .run = run, .cancel = cancel, .is_cancelled = is_cancelled, .create = create,
                .destroy = free, .inspect = inspect, .max_effects = 1, .max_steps = 1000,
                .max_delay_ns = LCR_MILLISECOND);
