#include "harness/runner/jobs/scout.h"

#include "harness/runner/common/message.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/jobs/check.h"
#include "harness/runner/suites/framework.h"

#include <stdlib.h>

typedef struct scout {
    const settings *chosen;
    uint64_t until_ms;
    survey *found;
    json_t **requests; /* one for each placement, while it runs */
} scout;

static void skip_all_rules(placement *place, const char *reason) {
    const json_t *rules = json_object_get(place->description.body, "rules");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        request_set_text(json_array_get(rules, i), "skip", reason);
    }
}

static bool prepare(void *context, size_t index, process *worker) {
    const scout *self = context;
    placement *place = &self->found->items[index];
    const target *subject = place->subject;
    if (subject->test.is_disabled) {
        skip_all_rules(place, "the case is disabled");
        return false;
    }
    if (subject->test.suite == NULL && self->chosen->skip_status == 0) {
        return false;
    }
    settings once = *self->chosen;
    once.faults = (words){0};
    once.fail_fast = once.default_budget = false;
    self->requests[index] =
        check_request(&(job){place, BASIC_RULE, .parts = 1, .schedules = 1}, &once);
    json_object_set_new(self->requests[index], "scout", json_true());
    worker_prepare(self->requests[index], worker);
    worker->limits.until_ms = self->until_ms;
    progress_show("[%zu/%zu] trying %s", index, self->found->count, subject->name);
    return true;
}

static void judge_first_run(placement *place, answer *given, const settings *chosen) {
    const json_t *run = json_object_get(given->body, "first_run");
    const json_t *status = json_object_get(run, "status");
    const test_case *test = &place->subject->test;
    const bool is_alone = json_is_true(json_object_get(run, "alone"));
    const bool shows_output = chosen->program.output == NULL && !chosen->program.same_output;
    const test_course course =
        shows_output && test->suite != NULL && status != NULL && json_integer_value(status) == 0
            ? test->suite->course_in(or_empty(text_field(run, "output")))
            : TEST_RAN;
    if (chosen->skip_status != 0 && json_integer_value(status) == chosen->skip_status) {
        skip_all_rules(place, "it exits with the status that --skip-status names");
    } else if (course == TEST_NOT_FOUND && test->name == NULL) {
        skip_all_rules(place, "it runs no test with these arguments");
    } else if (course == TEST_NOT_FOUND) {
        place->settled.error = xasprintf("%s lists this case, but runs no test when it is asked "
                                         "for it. Rename it, or give --cases none",
                                         test->suite->title);
    } else if (course == TEST_SKIPPED_ITSELF && is_alone) {
        skip_all_rules(place, "the test skips itself");
    } else if (test->name != NULL && is_alone) {
        place->is_threadless = true;
        if (chosen->faults.count == 0) {
            place->settled = *given;
            *given = (answer){0};
        }
    }
}

static void finish(void *context, size_t index, const process *worker) {
    const scout *self = context;
    placement *place = &self->found->items[index];
    answer given = worker_answer(worker);
    if (given.bad_input) {
        die(STATUS_BAD_INPUT, "%s: %s", place->subject->name, given.error);
    }
    if (given.body != NULL) { /* else its jobs will meet the error too, and tell it */
        judge_first_run(place, &given, self->chosen);
    }
    answer_free(&given);
    request_free(self->requests[index]);
    self->requests[index] = NULL;
}

bool scout_cases(survey *found, const settings *chosen, uint64_t until_ms) {
    scout self = {chosen, until_ms, found, xcalloc(found->count, sizeof(json_t *))};
    const bool finished = batch_run(&(batch){found->count, chosen->jobs, &self, prepare, finish});
    progress_clear();
    for (size_t i = 0; i < found->count; i++) {
        request_free(self.requests[i]);
    }
    free(self.requests);
    return finished;
}
