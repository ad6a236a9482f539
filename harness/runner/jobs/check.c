#include "harness/runner/jobs/check.h"

#include "reports/gate/gate.h"
#include "reports/model/report.h"

#include <inttypes.h>

static bool is_failure_of(const baseline_line *entry, const target *subject) {
    return entry->verdict == VERDICT_FAIL &&
           entry_covers_target(entry, subject->name, subject->test.program);
}

/* A worker can be told only ids, so it would stop at a defect that a whole rule's entry covers. */
bool check_ends_at_first(const job *next, const settings *chosen) {
    for (size_t i = 0; chosen->fail_fast && i < chosen->known->lines_count; i++) {
        const baseline_line *entry = &chosen->known->lines[i];
        if (entry->defect == NULL && is_failure_of(entry, next->place->subject)) {
            return false;
        }
    }
    return chosen->fail_fast;
}

bool check_stops_the_run(report *of_job, const settings *chosen) {
    bool stops = false;
    for (size_t i = 0; chosen->fail_fast && i < of_job->results_count; i++) {
        gate_mark_known(&of_job->results[i], chosen->known);
        stops = stops || gate_result_status(&of_job->results[i], chosen->strict) == GATE_UNEXPECTED;
    }
    return stops;
}

static void ask_for_first_defect(json_t *request, const job *next, const baseline *known) {
    words ids = {0};
    for (const baseline_line *entry = known->lines; entry < known->lines + known->lines_count;
         entry++) {
        if (entry->defect != NULL && is_failure_of(entry, next->place->subject)) {
            words_add(&ids, entry->defect);
        }
    }
    json_object_set_new(request, "first_defect", json_true());
    request_set_list(request, "known", &ids);
    words_free(&ids);
}

json_t *check_request(const job *next, const settings *chosen) {
    const placement *place = next->place;
    json_t *request = worker_request("check", place->subject, place->used, chosen);
    request_set_text(request, "rule", next->rule);
    request_set_list(request, "faults", &chosen->faults);
    json_object_set_new(request, "seed", json_sprintf("%" PRIu64, chosen->seed));
    const json_t *starts_threads = json_object_get(place->description.body, "starts_threads");
    json_object_set_new(request, "starts_threads", json_boolean(json_is_true(starts_threads)));
    json_object_set_new(request, "shrink", json_boolean(!chosen->no_shrink));
    if (next->schedules > 0) {
        json_object_set_new(request, "schedules", json_integer((json_int_t)next->schedules));
    }
    if (chosen->strategy != NULL) {
        request_set_text(request, "strategy", chosen->strategy);
    }
    if (next->parts > 0) {
        json_object_set_new(request, "part", json_pack("[i, i]", next->part, next->parts));
    }
    if (chosen->default_budget) {
        json_object_set_new(request, "default_budget", json_true());
    }
    if (check_ends_at_first(next, chosen)) {
        ask_for_first_defect(request, next, chosen->known);
    }
    return request;
}
