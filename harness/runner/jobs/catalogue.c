#include "harness/runner/jobs/catalogue.h"

#include "base/memory.h"
#include "harness/runner/common/message.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/jobs/worker.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#define OWN_POINTS "fiu:"

typedef struct named_entry {
    const char *name;
    json_t *entry;
} named_entry;

static int by_name(const void *left, const void *right) {
    const char *one = ((const named_entry *)left)->name;
    const char *other = ((const named_entry *)right)->name;
    const int by_group = is_process_rule(one) - is_process_rule(other);
    return by_group != 0 ? by_group : strcmp(one, other);
}

static listing read_listing(const json_t *body, const char *key, const char *name_key) {
    const json_t *entries = json_object_get(body, key);
    const size_t count = json_array_size(entries);
    named_entry *sorted = xcalloc(count, sizeof *sorted);
    bool readable = json_is_array(entries);
    for (size_t i = 0; i < count; i++) {
        json_t *entry = json_array_get(entries, i);
        sorted[i] = (named_entry){text_field(entry, name_key), entry};
        readable = readable && sorted[i].name != NULL;
    }
    if (!readable) {
        die(STATUS_NO_VERDICT, "the worker's list of %s is unreadable. Install lastcall again.",
            key);
    }
    qsort(sorted, count, sizeof *sorted, by_name);
    listing made = {.entries = json_array()};
    for (size_t i = 0; i < count; i++) {
        json_array_append(made.entries, sorted[i].entry);
        words_add(&made.names, sorted[i].name);
    }
    free(sorted);
    return made;
}

static listing scenarios_of(const listing *rules) {
    listing made = {.entries = json_array()};
    for (size_t i = 0; i < rules->names.count; i++) {
        const json_t *names = json_object_get(json_array_get(rules->entries, i), "scenarios");
        const char *rule = rules->names.items[i];
        for (size_t j = 0; j < json_array_size(names); j++) {
            char *name =
                xasprintf("%s/%s", rule, or_empty(json_string_value(json_array_get(names, j))));
            json_array_append_new(made.entries,
                                  json_pack("{s:s, s:s}", "name", name, "rule", rule));
            words_take(&made.names, name);
        }
    }
    return made;
}

const catalogue *the_catalogue(void) {
    static catalogue known;
    if (known.rules.entries == NULL) {
        json_t *body = worker_ask(&lanes[0], json_pack("{s:s}", "op", "catalogue"));
        known.kinds = read_listing(body, "kinds", "name");
        known.rules = read_listing(body, "rules", "id");
        known.faults = read_listing(body, "faults", "name");
        known.scenarios = scenarios_of(&known.rules);
        json_decref(body);
    }
    return &known;
}

static bool any_matches(const words *globs, const words *names) {
    for (size_t i = 0; i < globs->count; i++) {
        for (size_t j = 0; j < names->count; j++) {
            if (fnmatch(globs->items[i], names->items[j], 0) == 0) {
                return true;
            }
        }
    }
    return false;
}

words names_select(const words *globs, const words *known, const char *what, const char *advice) {
    for (size_t i = 0; i < globs->count; i++) {
        if (!any_matches(&(words){&globs->items[i], 1}, known)) {
            die_unknown(what, globs->items[i], known, advice);
        }
    }
    words selected = {0};
    for (size_t i = 0; i < known->count; i++) {
        if (any_matches(globs, &(words){&known->items[i], 1})) {
            words_add(&selected, known->items[i]);
        }
    }
    return selected;
}

words rules_select(const words *globs) {
    const catalogue *known = the_catalogue();
    for (size_t i = 0; i < globs->count; i++) {
        const char *glob = globs->items[i];
        if (words_contain(&known->kinds.names, glob) || strcmp(glob, "process") == 0) {
            die(STATUS_BAD_INPUT, "unknown rule '%s'; did you mean '%s.*'?", glob, glob);
        }
    }
    return names_select(globs, &known->rules.names, "rule",
                        "'lastcall list rules' shows them all.");
}

static words without_skipped_faults(words *selected, const words *globs) {
    for (size_t i = 0; i < globs->count; i++) {
        if (starts_with(globs->items[i], OWN_POINTS)) {
            die(STATUS_BAD_INPUT, "--skip-fault cannot leave out libfiu points. They fail only if "
                                  "--fault names them, so name the others there.");
        }
    }
    words skipped = names_select(globs, &the_catalogue()->faults.names, "fault",
                                 "'lastcall list faults' shows them all.");
    words kept = {0};
    for (size_t i = 0; i < selected->count; i++) {
        if (!words_contain(&skipped, selected->items[i])) {
            words_add(&kept, selected->items[i]);
        }
    }
    words_free(&skipped);
    words_free(selected);
    return kept;
}

words faults_select(const words *globs, const words *skipped_globs) {
    words catalogued = {0};
    words points = {0};
    for (size_t i = 0; i < globs->count; i++) {
        const char *glob = globs->items[i];
        if (strcmp(glob, OWN_POINTS) == 0) {
            die(STATUS_BAD_INPUT, "name the target's libfiu points after 'fiu:', as in 'fiu:*'");
        }
        if (strcmp(glob, "none") != 0) {
            words_add_once(starts_with(glob, OWN_POINTS) ? &points : &catalogued, glob);
        } else if (globs->count > 1) {
            die(STATUS_BAD_INPUT, "--fault none cannot go with other faults");
        }
    }
    words selected =
        names_select(&catalogued, &the_catalogue()->faults.names, "fault",
                     "'lastcall list faults' shows them all, and 'none' injects none.");
    words_extend(&selected, &points);
    words_free(&points);
    words_free(&catalogued);
    return without_skipped_faults(&selected, skipped_globs);
}

static bool matches_scenario(const words *globs, char *full_name) {
    char *spellings[] = {full_name, strchr(full_name, '/') + 1};
    return any_matches(globs, &(words){spellings, COUNT_OF(spellings)});
}

static void require_scenario(char *glob) {
    const catalogue *known = the_catalogue();
    words spellings = {0};
    for (size_t i = 0; i < known->scenarios.names.count; i++) {
        char *name = known->scenarios.names.items[i];
        if (matches_scenario(&(words){&glob, 1}, name)) {
            words_free(&spellings);
            return;
        }
        words_add_once(&spellings, strchr(glob, '/') != NULL ? name : strchr(name, '/') + 1);
    }
    if (words_contain(&known->rules.names, glob) && !is_process_rule(glob)) {
        die(STATUS_BAD_INPUT, "%s is a rule, not a scenario; did you mean '%s/*'?", glob, glob);
    }
    die_unknown("scenario", glob, &spellings, "'lastcall list scenarios' shows them all.");
}

words scenarios_select(const words *globs, const words *skipped_globs) {
    for (size_t i = 0; i < globs->count + skipped_globs->count; i++) {
        require_scenario(i < globs->count ? globs->items[i]
                                          : skipped_globs->items[i - globs->count]);
    }
    const listing *all = &the_catalogue()->scenarios;
    words narrowed = {0};
    for (size_t i = 0; i < all->names.count; i++) {
        if ((globs->count > 0 && !matches_scenario(globs, all->names.items[i])) ||
            matches_scenario(skipped_globs, all->names.items[i])) {
            words_add_once(&narrowed, text_field(json_array_get(all->entries, i), "rule"));
        }
    }
    return narrowed;
}
