#include "harness/runner/jobs/plan.h"

#include "base/memory.h"
#include "base/random.h"
#include "harness/runner/common/digest.h"
#include "harness/runner/jobs/catalogue.h"

#include <stdlib.h>
#include <string.h>

enum { SCHEDULES_PER_PART = 125, MAX_PARTS = 256 };

bool shard_owns(const settings *chosen, const target *subject, const char *rule, unsigned part) {
    if (chosen->shards == 0) {
        return true;
    }
    const uint64_t hash = hash_text(hash_text(0, subject->name), rule);
    return (hash % chosen->shards + part) % chosen->shards == chosen->shard - 1;
}

static void add_job(plan *made, const settings *chosen, job added) {
    made->any_job = true;
    if (shard_owns(chosen, added.place->subject, added.rule, added.part)) {
        made->jobs = xreallocarray(made->jobs, made->count + 1, sizeof added);
        made->jobs[made->count++] = added;
    }
}

/* Unless the clock decides anyway, the parts must not depend on --jobs, or the results would. */
static unsigned parts_of_program(uint64_t schedules, const settings *chosen) {
    if (schedules == 0) {
        return chosen->jobs * (chosen->shards > 0 ? chosen->shards : 1);
    }
    const uint64_t parts = (schedules + SCHEDULES_PER_PART - 1) / SCHEDULES_PER_PART;
    return parts < MAX_PARTS ? (unsigned)parts : MAX_PARTS;
}

static void plan_program(plan *made, const placement *place, const settings *chosen) {
    uint64_t schedules = chosen->default_budget ? place->used->program_runs : chosen->schedules;
    if (place->is_threadless || is_settled(place)) { /* at most its faults are left to vary */
        schedules =
            schedules > 0 && schedules < SCHEDULES_PER_PART ? schedules : SCHEDULES_PER_PART;
    }
    const unsigned parts = parts_of_program(schedules, chosen);
    for (unsigned part = 0; part < parts; part++) {
        add_job(made, chosen,
                (job){place, BASIC_RULE, part, parts, (schedules + parts - 1 - part) / parts});
    }
}

/* A long job that started last would leave the other cores idle. */
static int longest_first(const void *left_job, const void *right_job) {
    const job *left = left_job;
    const job *right = right_job;
    const json_int_t lead =
        rule_effort(left->place, left->rule) - rule_effort(right->place, right->rule);
    return lead != 0 ? (lead < 0) - (lead > 0) : strcmp(left->rule, right->rule);
}

static void plan_placement(plan *made, const placement *place, const settings *chosen) {
    bool needs_carriers = false; /* process rules are watched in the runs of the others */
    const char *skip = NULL;
    for (size_t i = 0; i < chosen->rules.count; i++) {
        const char *rule = chosen->rules.items[i];
        if (rule_applies(place, rule, &skip)) {
            made->any_rule_applies = true;
            needs_carriers = needs_carriers || (is_process_rule(rule) && skip == NULL);
        }
    }
    if (place->subject->form == FORM_PROGRAM) {
        if (needs_carriers) {
            plan_program(made, place, chosen);
        }
        return;
    }
    const size_t first = made->count;
    const words *all = &the_catalogue()->rules.names;
    for (size_t i = 0; i < all->count; i++) {
        const char *rule = all->items[i];
        if (!is_process_rule(rule) && rule_applies(place, rule, &skip) && skip == NULL &&
            (needs_carriers || words_contain(&chosen->rules, rule))) {
            add_job(made, chosen,
                    (job){.place = place, .rule = rule, .schedules = chosen->schedules});
        }
    }
    if (made->count > first) {
        qsort(made->jobs + first, made->count - first, sizeof(job), longest_first);
    }
}

/* Holds no path, since shards may run on different machines. */
static char *identity_of(const survey *found, const settings *chosen) {
    digest sum = {0};
    digest_add_text(&sum, LASTCALL_VERSION);
    for (size_t i = 0; i < found->count; i++) {
        digest_add_text(&sum, found->items[i].subject->name);
        digest_add_text(&sum, found->items[i].used->name);
    }
    digest_add_words(&sum, &chosen->rules);
    digest_add_words(&sum, &chosen->faults);
    digest_add_text(&sum, chosen->strategy != NULL ? chosen->strategy : "");
    digest_add_words(&sum, &chosen->scenarios);
    digest_add_text(&sum, "without");
    digest_add_words(&sum, &chosen->skipped_scenarios);
    words terms = {0};
    add_terms_as_options(&terms, &chosen->program);
    digest_add_words(&sum, &terms);
    words_free(&terms);
    digest_add(&sum, (digest){chosen->seed, chosen->schedules});
    digest_add(&sum, (digest){chosen->time_ms, chosen->shards});
    return digest_in_hex(sum);
}

plan plan_make(const survey *found, const settings *chosen) {
    plan made = {.identity = identity_of(found, chosen)};
    for (size_t i = 0; i < found->count; i++) {
        if (found->items[i].description.body != NULL) {
            plan_placement(&made, &found->items[i], chosen);
        } else {
            made.any_rule_applies = true; /* for all we know */
            made.any_job = true;
        }
    }
    return made;
}

void plan_free(plan *doomed) {
    free(doomed->jobs);
    free(doomed->identity);
    *doomed = (plan){0};
}
