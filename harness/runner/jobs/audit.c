#include "harness/runner/jobs/audit.h"

#include "base/memory.h"
#include "harness/runner/common/clock.h"
#include "harness/runner/common/message.h"
#include "harness/runner/jobs/cores.h"
#include "harness/runner/jobs/findings.h"
#include "harness/runner/targets/build.h"
#include "reports/model/merge.h"
#include "reports/model/report.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct job_state {
    json_t *request;  /* while it runs */
    uint64_t ends_ms; /* while it runs under --time */
    int core;         /* while it runs */
    bool done;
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
    uint64_t deadline_ms;
    listener told;
    report *into;
} auditor;

/* An equal share of the core time that running jobs have not claimed. Unused time passes on. */
static uint64_t time_share(const auditor *self, size_t index, uint64_t now) {
    const uint64_t left = self->deadline_ms > now ? self->deadline_ms - now : 0;
    const size_t waiting = self->work.count - index;
    uint64_t unclaimed = left * self->chosen->jobs;
    for (size_t i = self->jobs_told; i < index; i++) {
        const job_state *other = &self->states[i];
        const uint64_t claimed = !other->done && other->ends_ms > now ? other->ends_ms - now : 0;
        unclaimed -= claimed < unclaimed ? claimed : unclaimed;
    }
    const uint64_t share = unclaimed / waiting < left ? unclaimed / waiting : left;
    return share > 0 ? share : 1;
}

static json_t *check_request(const job *next, const settings *chosen) {
    const placement *place = next->place;
    json_t *request = worker_request("check", place->subject, place->used, &chosen->suppressions);
    request_set_text(request, "rule", next->rule);
    request_set_list(request, "faults", &chosen->faults);
    json_object_set_new(request, "seed", json_sprintf("%" PRIu64, chosen->seed));
    const json_t *starts_threads = json_object_get(place->description.body, "starts_threads");
    json_object_set_new(request, "starts_threads", json_boolean(json_is_true(starts_threads)));
    json_object_set_new(request, "shrink", json_boolean(!chosen->no_shrink));
    if (chosen->schedules > 0) {
        const uint64_t parts = next->parts > 0 ? next->parts : 1;
        const uint64_t share = (chosen->schedules + parts - 1 - next->part) / parts;
        json_object_set_new(request, "schedules", json_integer((json_int_t)share));
    }
    if (chosen->strategy != NULL) {
        request_set_text(request, "strategy", chosen->strategy);
    }
    if (next->parts > 0) {
        json_object_set_new(request, "part", json_pack("[i, i]", next->part, next->parts));
    }
    return request;
}

/* The search of a program ends at its first failure, as that of a scenario does. */
static bool is_needless(const auditor *self, size_t index) {
    const job *jobs = self->work.jobs;
    for (size_t i = index;
         jobs[index].parts > 0 && i-- > 0 && jobs[i].place == jobs[index].place;) {
        const report *earlier = &self->states[i].results;
        for (size_t j = 0; j < earlier->results_count; j++) {
            if (earlier->results[j].verdict == VERDICT_FAIL) {
                return true;
            }
        }
    }
    return false;
}

static void show_progress(const auditor *self, const job *latest) {
    progress_show("[%zu/%zu] %s %s", self->jobs_done, self->work.count,
                  latest->place->subject->name, latest->rule);
}

static bool prepare(void *context, size_t index, process *worker) {
    auditor *self = context;
    const job *next = &self->work.jobs[index];
    job_state *state = &self->states[index];
    if (is_needless(self, index)) {
        state->done = true;
        self->jobs_done++;
        return false;
    }
    state->request = check_request(next, self->chosen);
    if (self->chosen->time_ms > 0) {
        const uint64_t now = monotonic_ms();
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
    show_progress(self, next);
    return true;
}

/* Merges the jobs from `jobs_told` up to `end`, which are those of the next placement. */
static void tell_placement(auditor *self, size_t end, bool whole) {
    size_t needed = self->jobs_told;
    while (needed < end && !is_needless(self, needed)) {
        needed++;
    }
    report gathered = {0};
    for (; self->jobs_told < end; self->jobs_told++) {
        report *results = &self->states[self->jobs_told].results;
        for (size_t i = 0; self->jobs_told < needed && i < results->results_count; i++) {
            report_merge_result(&gathered, &results->results[i]);
        }
        report_free(results);
    }
    const size_t first = self->into->results_count;
    findings_of_placement(&self->found.items[self->placements_told++], &gathered, whole,
                          self->chosen, self->into);
    progress_clear();
    for (size_t i = first; i < self->into->results_count; i++) {
        self->told.on_result(self->told.context, &self->into->results[i]);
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

static void finish(void *context, size_t index, const process *worker) {
    auditor *self = context;
    const job *done = &self->work.jobs[index];
    job_state *state = &self->states[index];
    core_release(state->core);
    answer given = worker_answer(worker);
    if (given.bad_input) {
        die(STATUS_BAD_INPUT, "%s: %s", done->place->subject->name, given.error);
    }
    findings_of_job(done, &given, self->chosen, &state->results);
    answer_free(&given);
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
    self->deadline_ms = monotonic_ms() + self->chosen->time_ms;
    const bool finished =
        batch_run(&(batch){self->work.count, self->chosen->jobs, self, prepare, finish});
    tell_placements(self, true);
    progress_clear();
    for (size_t i = 0; i < self->work.count; i++) {
        request_free(self->states[i].request);
    }
    free(self->states);
    return finished;
}

bool audit_run(target_list *targets, const settings *chosen, listener told, report *into) {
    const build_outcome built = build_targets(targets, chosen->lanes, chosen->jobs, NULL);
    if (built == BUILD_FAILED) {
        exit(STATUS_BAD_INPUT);
    }
    auditor self = {.chosen = chosen, .told = told, .into = into};
    bool any_job = true;
    if (built == BUILD_DONE && survey_targets(targets, chosen, &self.found, into)) {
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
        survey_describe_rules(&self.found, chosen, into);
    }
    plan_free(&self.work);
    survey_free(&self.found);
    return any_job;
}
