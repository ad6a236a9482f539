#include "harness/runner/jobs/audit.h"

#include "base/memory.h"
#include "harness/runner/common/clock.h"
#include "harness/runner/common/message.h"
#include "harness/runner/jobs/check.h"
#include "harness/runner/jobs/cores.h"
#include "harness/runner/jobs/findings.h"
#include "harness/runner/jobs/scout.h"
#include "harness/runner/jobs/timetable.h"
#include "harness/runner/targets/build.h"
#include "reports/model/merge.h"
#include "reports/model/report.h"

#include <stdlib.h>

typedef struct job_state {
    json_t *request;  /* while it runs */
    uint64_t ends_ms; /* while it runs under --time */
    int core;         /* while it runs */
    bool done;
    bool stopped_the_run; /* under --fail-fast */
    bool unwanted;        /* since another did */
    report results;
} job_state;

typedef struct auditor {
    const settings *chosen;
    survey found;
    plan work;
    job_state *states; /* one for each job */
    size_t jobs_done;
    size_t placements_told;
    size_t jobs_told;
    timetable times;
    bool was_stopped;
    listener told;
    report *into;
} auditor;

/* An equal share of the core time that running jobs have not claimed. Unused time passes on. */
static uint64_t time_share(const auditor *self, size_t index, uint64_t now) {
    const uint64_t end = self->times.search_ends_ms;
    const uint64_t left = end > now ? end - now : 0;
    size_t waiting = 1;
    for (size_t i = index + 1; i < self->work.count; i++) {
        waiting += !self->states[i].done;
    }
    uint64_t unclaimed = left * self->chosen->jobs;
    for (size_t i = self->jobs_told; i < index; i++) {
        const job_state *other = &self->states[i];
        const uint64_t claimed = !other->done && other->ends_ms > now ? other->ends_ms - now : 0;
        unclaimed -= claimed < unclaimed ? claimed : unclaimed;
    }
    const uint64_t share = unclaimed / waiting < left ? unclaimed / waiting : left;
    return share > 0 ? share : 1;
}

static void show_progress(const auditor *self, const job *latest) {
    progress_show("[%zu/%zu] %s %s", self->jobs_done, self->work.count,
                  latest->place->subject->name, latest->rule);
}

/* A program's parts share one search, so only the lack of all of them leaves it without a verdict.
 */
static void give_up_late_job(auditor *self, size_t index) {
    const job *late = &self->work.jobs[index];
    if (late->parts == 0 || index == 0 || late[-1].place != late->place) {
        answer none = {.error = xstrdup("--time ran out before this check began. Give it more, or "
                                        "select fewer rules.")};
        findings_of_job(late, &none, self->chosen, &self->states[index].results);
        answer_free(&none);
    }
}

static bool prepare(void *context, size_t index, process *worker) {
    auditor *self = context;
    const job *next = &self->work.jobs[index];
    job_state *state = &self->states[index];
    const uint64_t now = awake_ms();
    const bool is_late = self->chosen->time_ms > 0 && now > self->times.last_start_ms;
    if (is_late && !state->unwanted && !state->done) {
        give_up_late_job(self, index);
    }
    if (is_late || state->unwanted || state->done) {
        state->done = true;
        self->jobs_done++;
        return false;
    }
    state->request = check_request(next, self->chosen);
    if (self->chosen->time_ms > 0) {
        const uint64_t share = time_share(self, index, now);
        state->ends_ms = now + share;
        json_object_set_new(state->request, "time_ms", json_integer((json_int_t)share));
    }
    state->core =
        core_claim(self->work.count < self->chosen->jobs ? self->work.count : self->chosen->jobs);
    if (state->core != ANY_CORE) {
        json_object_set_new(state->request, "core", json_integer(state->core));
    }
    worker_prepare(state->request, worker);
    worker->limits.until_ms = self->times.last_end_ms;
    worker->limits.unwanted = &state->unwanted;
    show_progress(self, next);
    return true;
}

/* Merges the jobs from `jobs_told` up to `end`, which are those of the next placement. */
static void tell_placement(auditor *self, size_t end, bool whole) {
    report gathered = {0};
    for (; self->jobs_told < end; self->jobs_told++) {
        job_state *state = &self->states[self->jobs_told];
        for (size_t i = 0; !state->unwanted && i < state->results.results_count; i++) {
            result *each = &state->results.results[i];
            /* A search that was told to stop at a defect cannot know that it blocks anything. */
            if (!state->stopped_the_run || !has_text(each->blocked_by)) {
                each->partial = each->partial || state->stopped_the_run;
                report_merge_result(&gathered, each);
            }
        }
        whole = whole && !state->unwanted && !state->stopped_the_run;
        report_free(&state->results);
    }
    const size_t first = self->into->results_count;
    findings_of_placement(&self->found.items[self->placements_told++], &gathered, whole,
                          self->chosen, self->into);
    progress_clear();
    if (self->told.on_results != NULL && self->into->results_count > first) {
        self->told.on_results(self->told.context, &self->into->results[first],
                              self->into->results_count - first);
    }
}

static void tell_placements(auditor *self, bool even_unfinished) {
    while (self->placements_told < self->found.count) {
        const placement *place = &self->found.items[self->placements_told];
        size_t end = self->jobs_told;
        bool whole = true;
        for (; end < self->work.count && self->work.jobs[end].place == place; end++) {
            whole = whole && self->states[end].done;
        }
        if (!whole && !even_unfinished) {
            return;
        }
        tell_placement(self, end, whole);
    }
}

/*
 * Earlier jobs go on, and may yet take this one's place, so that the defect does not depend on
 * --jobs. Under --time it would anyway, and they may have long to run.
 */
static void stop_after(auditor *self, size_t index) {
    self->states[index].stopped_the_run = self->was_stopped = true;
    for (size_t i = 0; i < self->work.count; i++) {
        job_state *other = &self->states[i];
        other->unwanted = other->unwanted || i > index ||
                          (i < index && !other->done && self->chosen->time_ms > 0);
    }
}

/* The worker found the program too slow for the default budget. */
static void drop_later_parts(auditor *self, size_t index) {
    const job *jobs = self->work.jobs;
    for (size_t i = index + 1; i < self->work.count && jobs[i].place == jobs[index].place; i++) {
        self->states[i].done = self->states[i].done || self->states[i].request == NULL;
    }
}

static void take_answer(auditor *self, size_t index, const answer *given) {
    const job *done = &self->work.jobs[index];
    if (given->bad_input) {
        die(STATUS_BAD_INPUT, "%s: %s", done->place->subject->name, given->error);
    }
    findings_of_job(done, given, self->chosen, &self->states[index].results);
    if (done->parts > 0 && json_is_true(json_object_get(given->body, "enough"))) {
        drop_later_parts(self, index);
    }
    if (check_stops_the_run(&self->states[index].results, self->chosen)) {
        stop_after(self, index);
    }
}

static void take_settled_answers(auditor *self) {
    for (size_t i = 0; i < self->work.count; i++) {
        const placement *place = self->work.jobs[i].place;
        if (is_settled(place) && !self->states[i].unwanted) {
            take_answer(self, i, &place->settled);
            self->states[i].done = true;
        }
    }
}

static void finish(void *context, size_t index, const process *worker) {
    auditor *self = context;
    job_state *state = &self->states[index];
    core_release(state->core);
    if (!state->unwanted) {
        answer given = worker_answer(worker);
        take_answer(self, index, &given);
        answer_free(&given);
    }
    request_free(state->request);
    state->request = NULL;
    state->done = true;
    self->jobs_done++;
    tell_placements(self, false);
    for (size_t i = self->jobs_told; i < self->work.count; i++) {
        if (!self->states[i].done) {
            show_progress(self, &self->work.jobs[i]);
            break;
        }
    }
}

static bool run_jobs(auditor *self) {
    self->states = xcalloc(self->work.count, sizeof *self->states);
    take_settled_answers(self);
    const bool finished =
        batch_run(&(batch){self->work.count, self->chosen->jobs, self, prepare, finish});
    tell_placements(self, true);
    progress_clear();
    for (size_t i = 0; i < self->work.count; i++) {
        request_free(self->states[i].request);
    }
    free(self->states);
    return finished && !self->was_stopped;
}

bool audit_run(target_list *targets, const settings *chosen, listener told, report *into) {
    const build_outcome built = build_targets(targets, chosen->lanes, chosen->jobs, NULL);
    if (built == BUILD_FAILED) {
        exit(STATUS_BAD_INPUT);
    }
    auditor self = {
        .chosen = chosen, .times = timetable_from_now(chosen->time_ms), .told = told, .into = into};
    bool any_job = true;
    if (built == BUILD_DONE &&
        survey_targets(targets, chosen, self.times.last_end_ms, &self.found, into) &&
        scout_cases(&self.found, chosen, self.times.last_end_ms)) {
        self.work = plan_make(&self.found, chosen);
        if (!self.work.any_rule_applies) {
            die(STATUS_BAD_INPUT,
                "nothing to check: no selected rule is for a target of the kind '%s'. "
                "'lastcall list rules' shows the rules of each kind.",
                into->targets[0].kind != NULL ? into->targets[0].kind : "unknown");
        }
        any_job = self.work.any_job;
        into->run.plan = xstrdup(self.work.identity);
        into->run.complete = run_jobs(&self);
        /* In a suite it is enough that a fault fires in some case. */
        if (into->run.complete && chosen->shards == 0 && targets->items[0].test.name != NULL) {
            demand_named_faults(into->results, into->results_count, &chosen->program);
        }
        survey_describe_rules(&self.found, chosen, into);
    }
    plan_free(&self.work);
    survey_free(&self.found);
    return any_job;
}
