/* Checks one rule: runs its scenarios to the end of their budget, whatever fails on the way. */
#include "harness/rules/catalogue.h"
#include "harness/sched/real.h"
#include "harness/worker/defects/inquiry.h"
#include "harness/worker/defects/ledger.h"
#include "harness/worker/glue.h"
#include "harness/worker/requests.h"
#include "harness/worker/symbols.h"
#include "harness/worker/verdict.h"
#include "harness/worker/witness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Each takes many rounds of its run to show, and a steady leak hides all others anyway. */
enum { MOST_LEAKING_RUNS = 2 };

typedef struct check {
    const json_t *request;
    inquiry found;
    search_end end;
    json_t *runs_cut_short; /* by each defect */
    unsigned leaking_runs;
} check;

static bool is_listed(const json_t *list, const char *text) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *const each = json_string_value(json_array_get(list, i));
        if (each != NULL && strcmp(each, text) == 0) {
            return true;
        }
    }
    return false;
}

/* The first defect that fails a rule and that the request does not know, or NULL. */
static const char *first_new_defect(const check *state) {
    const char *rule = NULL;
    json_t *result = NULL;
    json_object_foreach(state->found.ledger, rule, result) {
        const json_t *const witnesses = json_object_get(result, "witnesses");
        for (size_t i = 0; i < json_array_size(witnesses); i++) {
            const char *const defect = text_in(json_array_get(witnesses, i), "defect");
            if (strcmp(text_in(result, "verdict"), "fail") == 0 &&
                !is_listed(json_object_get(state->request, "known"), defect)) {
                return defect;
            }
        }
    }
    return NULL;
}

static void count_obstacle(check *state, defect_id id) {
    json_t *const counts = state->runs_cut_short;
    const json_int_t count = json_integer_value(json_object_get(counts, id.text)) + 1;
    if (count > json_integer_value(json_object_get(counts, state->end.obstacle.text))) {
        state->end.obstacle = id;
    }
    json_object_set_new(counts, id.text, json_integer(count));
}

/* Beyond the table's size, a misuse goes on ending its runs. */
static void go_past_misuse(uint64_t place) {
    misuse_tolerance *const tolerance = &session.shared->sched.stop.misuses;
    if (place != 0 && tolerance->known_count < MAX_KNOWN_MISUSES) {
        tolerance->known[tolerance->known_count++] = place;
    }
}

/* False once there is no more to learn. */
static bool handle_stop(check *state, stop_kind kind) {
    if (kind == STOP_LOST_CONTROL) {
        char *const message = describe_stop();
        ledger_doubt(state->found.ledger, (blame){session.rule, process_rule_for(STOP_HANG)},
                     message);
        free(message);
        return false;
    }
    const uint64_t misuse_place = session.shared->sched.stop.misuse_place;
    const bool cut_the_run =
        session.shared->findings.count == 0 && misuse_place == 0 && kind != STOP_LEAK;
    const defect_id id = inquire(&state->found);
    go_past_misuse(misuse_place);
    if (kind == STOP_LEAK && ++state->leaking_runs == MOST_LEAKING_RUNS) {
        session.shared->plan.checks_leaks = false;
    }
    if (cut_the_run && id.text[0] != '\0') {
        count_obstacle(state, id);
    }
    const char *const first = json_is_true(json_object_get(state->request, "first_defect"))
                                  ? first_new_defect(state)
                                  : NULL;
    if (first != NULL) {
        state->end.stopped_early = true;
        PUT_TEXT(state->end.obstacle.text, "%s", first);
    }
    return first == NULL;
}

static uint32_t part_field(const json_t *request, size_t index) {
    return (uint32_t)json_integer_value(json_array_get(json_object_get(request, "part"), index));
}

static uint32_t part_of(const json_t *request) { return part_field(request, 0); }

static search_limits limits_of(const json_t *request) {
    const uint64_t seed = strtoull(text_in(request, "seed"), NULL, 10);
    return (search_limits){
        .seed = hash_mix(seed, part_of(request)),
        .schedules = (uint64_t)json_integer_value(json_object_get(request, "schedules")),
        .time_ns = json_integer_value(json_object_get(request, "time_ms")) * MILLISECOND,
        .strategy = strategy_named(text_in(request, "strategy")),
        .is_program = session.program != NULL,
        .part = part_of(request),
        .parts = part_field(request, 1),
        .is_default = json_is_true(json_object_get(request, "default_budget"))};
}

/* NULL unless the program ended by exiting. The scheduler stops one that exits with an error. */
static json_t *exit_status_of(stop_kind kind) {
    const char *const happened = session.shared->sched.stop.happened;
    int status = 0;
    const bool has_exited =
        kind == STOP_NONE ||
        (kind == STOP_CRASH && (sscanf(happened, "it exited with status %d", &status) == 1 ||
                                sscanf(happened, "thread %*u called %*[a-zE_](%d)", &status) == 1));
    return has_exited ? json_integer(status) : NULL;
}

/* What the runner needs to know of a test before it plans the search. */
static json_t *first_run_of_scout(stop_kind kind) {
    const program_state *const program = &session.shared->program;
    const bool is_alone = session.shared->in_run && !session.was_cut && !program->started_threads &&
                          !program->threads_escaped && session.shared->sched.tree.births <= 1;
    return json_pack("{s:b, s:o*, s:o}", "alone", is_alone, "status", exit_status_of(kind),
                     "output", json_text(session.output));
}

static json_t *search(const json_t *request) {
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    planner *const plan = &session.shared->plan;
    const search_limits limits = limits_of(request);
    json_t *const ledger = json_object();
    check state = {.request = request,
                   .found = {.shrinks = !json_is_false(json_object_get(request, "shrink")),
                             .is_later_part = part_of(request) > 0,
                             .ledger = ledger,
                             .sightings = json_object()},
                   .end = {.ledger = ledger},
                   .runs_cut_short = json_object()};
    glue_survey();
    limit_time(limits.time_ns);
    planner_begin(plan, session.rule, &limits);
    const bool scouts = json_is_true(json_object_get(request, "scout"));
    json_t *first_run = NULL;
    for (bool goes_on = true; goes_on && planner_has_more(plan) && !is_past_deadline();) {
        const stop_kind kind = execute(&(orders){.keeps_output = scouts});
        first_run = scouts && first_run == NULL ? first_run_of_scout(kind) : first_run;
        if (scouts && !json_is_true(json_object_get(first_run, "alone"))) {
            return json_pack("{s:o}", "first_run", first_run);
        }
        if (session.shared->sched.heap_unwatched[0] != '\0') {
            PUT_TEXT(state.end.heap_unwatched, "%s", session.shared->sched.heap_unwatched);
        }
        goes_on = kind == STOP_NONE || handle_stop(&state, kind);
    }
    state.end.seconds = (double)(raw_clock(CLOCK_MONOTONIC) - began) / SECOND;
    return json_pack("{s:o, s:b, s:o*}", "results", results_of_search(&state.end), "enough",
                     planner_finds_it_slow(plan), "first_run", first_run);
}

json_t *answer_check(const json_t *request) {
    json_t *const error =
        open_target(request, !json_is_true(json_object_get(request, "starts_threads")));
    if (error != NULL) {
        return error;
    }
    session.rule = session.program != NULL ? &program_rule : rule_named(text_in(request, "rule"));
    if (session.rule == NULL ||
        (session.program == NULL && !rule_is_of(session.rule, current_target.kind->name))) {
        return bad_input("the target's kind has no rule '%s'", text_in(request, "rule"));
    }
    const char *const skip = reason_to_skip_rule(session.rule);
    return skip != NULL ? json_pack("{s:[o]}", "results", new_result(session.rule, "skip", skip))
                        : search(request);
}
