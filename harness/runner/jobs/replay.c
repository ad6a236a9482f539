#include "harness/runner/jobs/replay.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/janitor.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/jobs/findings.h"
#include "harness/runner/targets/build.h"
#include "reports/model/report.h"
#include "reports/text/atomic_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct known_ending {
    const char *outcome; /* the worker's word */
    const char *headline;
    exit_status status;
    verdict implied; /* for the report, if the worker gives no result */
} known_ending;

static const known_ending no_verdict = {"inconclusive", "inconclusive", STATUS_NO_VERDICT,
                                        VERDICT_INCONCLUSIVE};
static const known_ending endings[] = {
    {"reproduced", "reproduced", STATUS_UNEXPECTED, VERDICT_FAIL},
    {"failed", "failed in another way", STATUS_UNEXPECTED, VERDICT_FAIL},
    {"passed", "passed", STATUS_CLEAR, VERDICT_PASS},
    {"diverged", "diverged", STATUS_NO_VERDICT, VERDICT_INCONCLUSIVE},
};

typedef struct replayer {
    settings chosen; /* the user's, in the token's lane */
    char *rule;
    survey found;
    const placement *place;
} replayer;

static const lane *decode(const char *token, char **rule) {
    json_t *request = json_pack("{s:s}", "op", "decode");
    request_set_text(request, "token", token);
    json_t *body = worker_ask(&lanes[0], request);
    if (text_field(body, "lane") == NULL || text_field(body, "rule") == NULL) {
        die(STATUS_NO_VERDICT, "lastcall's worker named no lane and rule for the token");
    }
    const lane *used = lane_named(text_field(body, "lane"));
    *rule = xstrdup(text_field(body, "rule"));
    json_decref(body);
    return used;
}

static replayer set_up(const char *token, target_list *targets, const settings *chosen,
                       report *into) {
    replayer self = {.chosen = *chosen};
    const lane *used = decode(token, &self.rule);
    lane_require(used);
    for (size_t i = 0; i < LANE_COUNT; i++) {
        self.chosen.lanes[i] = &lanes[i] == used;
    }
    const build_outcome built = build_targets(targets, self.chosen.lanes, chosen->jobs, NULL);
    if (built == BUILD_FAILED) {
        exit(STATUS_BAD_INPUT);
    }
    if (built == BUILD_INTERRUPTED ||
        !survey_targets(targets, &self.chosen, 0, &self.found, into)) {
        die_interrupted();
    }
    self.place = &self.found.items[0];
    const json_t *body = self.place->description.body;
    const char *skip = NULL;
    if (body != NULL && !rule_applies(self.place, self.rule, &skip)) {
        die(STATUS_BAD_INPUT,
            "the token is for the rule %s, which is not one for %s. "
            "Give the target that the token came from.",
            self.rule, self.place->subject->name);
    }
    return self;
}

static json_t *replay_request(const replayer *self, const char *token) {
    const placement *place = self->place;
    json_t *request = worker_request("replay", place->subject, place->used, &self->chosen);
    request_set_text(request, "token", token);
    const json_t *starts_threads = json_object_get(place->description.body, "starts_threads");
    json_object_set_new(request, "starts_threads", json_boolean(json_is_true(starts_threads)));
    return request;
}

static answer ask(const replayer *self, const char *token) {
    const answer given = worker_run(replay_request(self, token));
    if (given.bad_input) {
        die(STATUS_BAD_INPUT, "%s", given.error);
    }
    return given;
}

static const known_ending *ending_of(const answer *given) {
    const char *outcome = text_field(given->body, "outcome");
    for (size_t i = 0; outcome != NULL && i < COUNT_OF(endings); i++) {
        if (strcmp(endings[i].outcome, outcome) == 0) {
            return &endings[i];
        }
    }
    return &no_verdict;
}

static void add_results(const replayer *self, const answer *given, report *into) {
    const json_t *values = json_object_get(given->body, "results");
    for (size_t i = 0; i < json_array_size(values); i++) {
        const json_t *value = json_array_get(values, i);
        char *error = NULL;
        if (!finding_read(value, self->place, &self->chosen, report_add_result(into), &error)) {
            die(STATUS_NO_VERDICT, "the answer of lastcall's worker makes no sense: %s", error);
        }
    }
}

replay_ending replay_run(const char *token, target_list *targets, const settings *chosen,
                         report *into) {
    replayer self = set_up(token, targets, chosen, into);
    answer given = ask(&self, token);
    const known_ending *ending = ending_of(&given);
    const char *message = given.error != NULL ? given.error : text_field(given.body, "message");
    message = message != NULL ? message : "";
    add_results(&self, &given, into);
    if (into->results_count == 0) {
        *report_add_result(into) = (result){.rule = xstrdup(self.rule),
                                            .verdict = ending->implied,
                                            .message = xstrdup(message),
                                            .schedules = 1,
                                            .partial = true};
        finding_place(into->results, self.place);
    }
    survey_describe_rules(&self.found, chosen, into);
    into->run.complete = true;
    const replay_ending told = {ending->headline, ending->status, xstrdup(message)};
    answer_free(&given);
    survey_free(&self.found);
    free(self.rule);
    return told;
}

/* Signals that targets and the scheduler use must not stop gdb short of the failure. */
static const char gdb_settings[] = "set print thread-events off\n"
                                   "set print inferior-events off\n"
                                   "handle SIGUSR1 SIGUSR2 SIGPIPE SIGTERM SIGHUP SIGQUIT SIGSYS "
                                   "SIG32 SIG33 nostop noprint pass\n";

static char *write_scratch_file(const char *text) {
    char *path = scratch_path("");
    char *error = NULL;
    if (!atomic_write(path, text, strlen(text), &error)) {
        die(STATUS_NO_VERDICT, "%s", error);
    }
    return path;
}

bool replay_in_debugger(const char *token, target_list *targets, const settings *chosen) {
    process debugger = {.interactive = true, .fixed_addresses = true};
    char *gdb = find_program("gdb");
    if (gdb == NULL) {
        die(STATUS_NO_VERDICT, "--gdb needs gdb, which is not on PATH. Install: gdb");
    }
    report unused = {0};
    replayer self = set_up(token, targets, chosen, &unused);
    json_t *request = replay_request(&self, token);
    json_object_set_new(request, "debug", json_true());
    char *text = json_dumps(request, JSON_COMPACT);
    words_take(&debugger.arguments, gdb);
    words_split(&debugger.arguments, "-q -x");
    words_take(&debugger.arguments, write_scratch_file(gdb_settings));
    words_split(&debugger.arguments, "-ex run -ex backtrace --args");
    words_take(
        &debugger.arguments,
        lane_worker_path(targets->items->form == FORM_PROGRAM ? &lanes[0] : self.place->used));
    words_take(&debugger.arguments, write_scratch_file(text));
    free(text);
    process_run(&debugger);
    const bool ended_well = process_succeeded(&debugger);
    process_free(&debugger);
    request_free(request);
    survey_free(&self.found);
    free(self.rule);
    report_free(&unused);
    return ended_well;
}
