#include "harness/runner/jobs/survey.h"

#include "base/memory.h"
#include "harness/runner/common/message.h"
#include "harness/runner/jobs/catalogue.h"
#include "reports/files/json.h"
#include "reports/model/report.h"

#include <stdlib.h>
#include <string.h>

typedef struct surveyor {
    const settings *chosen;
    uint64_t until_ms;
    survey *found;
    json_t **requests; /* one for each placement that is being asked about */
} surveyor;

/* A program has no adapter to ask. Only the process rules apply to it. */
static json_t *describe_program(void) {
    json_t *rules = json_array();
    const words *ids = &the_catalogue()->rules.names;
    for (size_t i = 0; i < ids->count; i++) {
        if (is_process_rule(ids->items[i])) {
            json_array_append_new(rules, json_pack("{s:s}", "id", ids->items[i]));
        }
    }
    return json_pack("{s:s, s:o}", "kind", "program", "rules", rules);
}

static bool prepare(void *context, size_t index, process *worker) {
    const surveyor *self = context;
    placement *place = &self->found->items[index];
    if (place->subject->form == FORM_PROGRAM) {
        place->description.body = describe_program();
        return false;
    }
    json_t *request = worker_request("describe", place->subject, place->used, self->chosen);
    request_set_list(request, "faults", &self->chosen->faults);
    worker_prepare(request, worker);
    worker->limits.until_ms = self->until_ms;
    self->requests[index] = request;
    progress_show("loading %s", place->subject->name);
    return true;
}

static bool names_known_rules(const json_t *body) {
    const json_t *rules = json_object_get(body, "rules");
    bool known = json_array_size(rules) > 0;
    for (size_t i = 0; known && i < json_array_size(rules); i++) {
        const char *id = text_field(json_array_get(rules, i), "id");
        known = id != NULL && words_contain(&the_catalogue()->rules.names, id);
    }
    return known;
}

static void finish(void *context, size_t index, const process *worker) {
    const surveyor *self = context;
    answer *given = &self->found->items[index].description;
    *given = worker_answer(worker);
    if (given->body != NULL && !names_known_rules(given->body)) {
        answer_free(given);
        given->error =
            xstrdup("lastcall's worker described the target in a way that makes no sense");
    }
    request_free(self->requests[index]);
    self->requests[index] = NULL;
}

static bool is_taken(const char *name, const target_list *targets, const target *asker) {
    for (size_t i = 0; i < targets->count; i++) {
        const target *other = &targets->items[i];
        if ((other < asker || other->form == FORM_SHIPPED) && strcmp(other->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void name_uniquely(target *subject, const char *own_name, const target_list *targets) {
    const char *stem = has_text(own_name) ? own_name : subject->name;
    char *name = xstrdup(stem);
    for (unsigned copy = 2; is_taken(name, targets, subject); copy++) {
        free(name);
        name = xasprintf("%s-%u", stem, copy);
    }
    text_replace(&subject->name, name);
}

static void introduce(target *subject, const target_list *targets, const survey *found,
                      report *into) {
    const json_t *body = NULL;
    for (size_t i = 0; i < found->count && body == NULL; i++) {
        body = found->items[i].subject == subject ? found->items[i].description.body : NULL;
    }
    if (subject->form != FORM_SHIPPED && subject->form != FORM_PROGRAM) {
        name_uniquely(subject, text_field(body, "name"), targets);
    }
    static const char *const keys[] = {"kind", "promises", "limits", "operations", "unlock"};
    json_t *facts = json_pack("{s:s}", "name", "unnamed");
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        json_object_set(facts, keys[i], json_object_get(body, keys[i]));
    }
    target_info *info = report_add_target(into);
    char *error = NULL;
    if (!target_from_json(facts, info, &error)) {
        die(STATUS_NO_VERDICT, "the worker's description of %s: %s", subject->name, error);
    }
    json_decref(facts);
    text_replace(&info->name, xstrdup(subject->name));
    info->version = subject->origin != NULL ? shipped_version(subject->origin) : NULL;
}

static void refuse_unfit(const survey *found) {
    for (size_t i = 0; i < found->count; i++) {
        const placement *place = &found->items[i];
        if (place->description.bad_input) {
            die(STATUS_BAD_INPUT, "%s: %s", place->subject->name, place->description.error);
        }
    }
}

bool survey_targets(target_list *targets, const settings *chosen, uint64_t until_ms, survey *found,
                    report *into) {
    *found = (survey){.items = xcalloc(targets->count * LANE_COUNT, sizeof(placement))};
    for (size_t i = 0; i < targets->count; i++) {
        for (size_t j = 0; j < LANE_COUNT; j++) {
            if (chosen->lanes[j]) {
                found->items[found->count++] =
                    (placement){.subject = &targets->items[i], .used = &lanes[j]};
            }
        }
    }
    the_catalogue();
    surveyor self = {chosen, until_ms, found, xcalloc(found->count, sizeof(json_t *))};
    const bool finished = batch_run(&(batch){found->count, chosen->jobs, &self, prepare, finish});
    progress_clear();
    for (size_t i = 0; i < found->count; i++) {
        request_free(self.requests[i]);
    }
    free(self.requests);
    refuse_unfit(found);
    for (size_t i = 0; finished && i < targets->count; i++) {
        introduce(&targets->items[i], targets, found, into);
    }
    return finished;
}

void survey_free(survey *doomed) {
    for (size_t i = 0; i < doomed->count; i++) {
        answer_free(&doomed->items[i].description);
        answer_free(&doomed->items[i].settled);
    }
    free(doomed->items);
    *doomed = (survey){0};
}

static const json_t *described_rule(const placement *place, const char *rule) {
    const json_t *rules = json_object_get(place->description.body, "rules");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        if (strcmp(text_field(json_array_get(rules, i), "id"), rule) == 0) {
            return json_array_get(rules, i);
        }
    }
    return NULL;
}

bool rule_applies(const placement *place, const char *rule, const char **skip) {
    const json_t *entry = described_rule(place, rule);
    *skip = text_field(entry, "skip");
    return entry != NULL;
}

json_int_t rule_effort(const placement *place, const char *rule) {
    return json_integer_value(json_object_get(described_rule(place, rule), "effort"));
}

void survey_describe_rules(const survey *found, const settings *chosen, report *into) {
    const listing *rules = &the_catalogue()->rules;
    for (size_t i = 0; i < rules->names.count; i++) {
        const char *rule = rules->names.items[i];
        const char *skip = NULL;
        bool used = false;
        for (size_t j = 0; j < found->count && !used; j++) {
            used =
                words_contain(&chosen->rules, rule) && rule_applies(&found->items[j], rule, &skip);
        }
        for (size_t j = 0; j < into->results_count && !used; j++) {
            used = strcmp(into->results[j].rule, rule) == 0;
        }
        char *error = NULL;
        if (used &&
            !rule_from_json(json_array_get(rules->entries, i), report_add_rule(into), &error)) {
            die(STATUS_NO_VERDICT, "the worker's text of %s: %s", rule, error);
        }
    }
}
