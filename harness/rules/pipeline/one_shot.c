#include "harness/rules/common/leftovers.h"
#include "harness/rules/pipeline/fixture/guest.h"

#define MAX_JOBS 4

typedef struct job {
    struct batch *batch;
    unsigned number;
    lc_counter starts, ends;
} job;

/* The plain fields are set before the call, or belong to the scenario's thread. */
typedef struct batch {
    lc_batch_config config;
    int64_t job_ns, began_ns;
    unsigned throw_form;
    bool succeeded;
    lc_counter returned;
    job jobs[MAX_JOBS];
    void *handles[MAX_JOBS];
} batch;

int lc_batch_job(void *opaque) {
    job *self = opaque;
    LC_CHECK(!lc_count(&self->batch->returned), "no job runs once the call has returned",
             "job %u started afterwards", self->number);
    LC_CHECK(lc_add(&self->starts, 1) == 1, "a job runs once", "job %u ran again", self->number);
    LC_CHECK(!lc_promises(LC_BATCH_GIVES_UP) || !lc_time_is_exact() ||
                 lc_now() - self->batch->began_ns < 2 * self->batch->config.timeout_ns,
             "no job starts once the time is up", "job %u did", self->number);
    lc_step();
    if (self->batch->job_ns > 0) {
        lc_sleep(self->batch->job_ns);
    }
    pipeline_may_swallow_interrupt("job");
    bool throws = lc_fault("task-throws", "job");
    lc_add(&self->ends, 1);
    return throws ? lc_throw(self->batch->throw_form) : 0;
}

static void call(void *argument) {
    batch *run = argument;
    run->succeeded = pipeline_ops()->run_batch(&run->config);
}

static void run_jobs(int64_t job_ns, int64_t timeout_ns) {
    batch *run = lc_new(sizeof *run);
    run->config = (lc_batch_config){.jobs = run->handles, .timeout_ns = timeout_ns};
    run->config.count = lc_shape("jobs", 1, MAX_JOBS);
    run->config.workers = lc_shape("workers", 1, 3);
    run->job_ns = job_ns;
    run->throw_form = pipeline_throw_form();
    for (unsigned i = 0; i < run->config.count; i++) {
        run->jobs[i] = (job){.batch = run, .number = i + 1};
        run->handles[i] = &run->jobs[i];
    }
    run->began_ns = lc_now();
    lc_expect("run_batch returns");
    lc_try(call, run);
    lc_expect(NULL);
    lc_add(&run->returned, 1);
    for (const job *each = run->jobs; each < run->jobs + run->config.count; each++) {
        LC_CHECK(lc_count(&each->ends) == lc_count(&each->starts),
                 "no job runs once the call has returned", "job %u still ran", each->number);
        LC_CHECK(!run->succeeded || lc_count(&each->ends) == 1, "success means that every job ran",
                 "job %u did not", each->number);
    }
    lc_await_no_threads("the private pool's threads end with the call");
    lc_exercised();
}

static void quick_jobs(void) { run_jobs(0, lc_long_time()); }
static void slow_jobs(void) { run_jobs(3 * lc_short_time(), lc_short_time()); }

LC_RULE(.id = "pipeline.one-shot", .level = LC_PROMISED,
        .statement = "A private pool ends with the call that made it, on every path.",
        .source = "JCiP 7.2.4",
        .reason = "Jobs that outlive the call use what the caller has freed, and threads pile up.",
        .mend = "Leave through one exit that stops the pool and joins its threads, after an error "
                "or a timeout too.",
        .needs = {.operations = "run_batch"},
        .scenarios = {
            {"jobs", quick_jobs, .faults = "task-throws"},
            {"timeout", slow_jobs, .faults = "swallowed-interrupt"},
            {"no-thread", quick_jobs, .needs = {.no_limits = LC_ABORTS_ON_NO_THREAD},
             .faults = "no-thread", .needs_fault = true},
            {"no-memory", quick_jobs, .needs = {.no_limits = LC_ABORTS_ON_NO_MEMORY},
             .faults = "no-memory", .needs_fault = true},
        });
