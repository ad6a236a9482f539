#include "base/memory.h"
#include "harness/cli/command.h"
#include "harness/cli/rule_text.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/jobs/worker.h"
#include "reports/files/json.h"

#include <stdlib.h>
#include <string.h>

enum { LIST_SCHEMA = 1 };

typedef struct topic {
    const char *name;
    const char *singular;
    json_t *(*entries)(void); /* returns a new reference */
    const char *name_key;
    const char *middle_key; /* of a short column, or NULL */
    const char *text_key;   /* of the last column, or NULL */
} topic;

static json_t *visible_string(const char *text) {
    char *utf8 = text_as_utf8(text, strlen(text));
    json_t *value = json_string(utf8);
    free(utf8);
    return value;
}

static json_t *array_of(const words *list) {
    json_t *array = json_array();
    for (size_t i = 0; i < list->count; i++) {
        json_array_append_new(array, visible_string(list->items[i]));
    }
    return array;
}

static json_t *target_entry(const shipped *one) {
    words sources = {0};
    words flags = {0};
    const bool available = shipped_resolve(one, &sources, &flags);
    json_t *entry = json_pack("{s:o, s:o, s:o, s:b, s:o, s:o, s:o, s:o}", "name",
                              visible_string(one->name), "summary", visible_string(one->summary),
                              "file", visible_string(one->path), "available", available, "packages",
                              array_of(&one->packages), "breaks", array_of(&one->breaks), "faults",
                              array_of(&one->faults), "lanes", array_of(&one->lanes));
    if (!available) {
        char *packages = shipped_packages(one);
        json_object_set_new(entry, "install", visible_string(packages));
        free(packages);
    }
    words_free(&flags);
    words_free(&sources);
    return entry;
}

static json_t *target_entries(void) {
    json_t *entries = json_array();
    const shipped_list *all = shipped_targets();
    for (size_t i = 0; i < all->count; i++) {
        json_array_append_new(entries, target_entry(&all->items[i]));
    }
    return entries;
}

static json_t *lane_entries(void) {
    json_t *entries = json_array();
    for (size_t i = 0; i < LANE_COUNT; i++) {
        json_array_append_new(
            entries, json_pack("{s:s, s:s}", "name", lanes[i].name, "summary", lanes[i].summary));
    }
    return entries;
}

static json_t *rule_entries(void) { return json_incref(the_catalogue()->rules.entries); }
static json_t *fault_entries(void) { return json_incref(the_catalogue()->faults.entries); }
static json_t *scenario_entries(void) { return json_incref(the_catalogue()->scenarios.entries); }
static json_t *kind_entries(void) { return json_incref(the_catalogue()->kinds.entries); }

static const topic topics[] = {
    {"targets", "target", target_entries, "name", NULL, "summary"},
    {"rules", "rule", rule_entries, "id", "level", "statement"},
    {"scenarios", "scenario", scenario_entries, "name", NULL, NULL},
    {"faults", "fault", fault_entries, "name", NULL, "summary"},
    {"kinds", "kind", kind_entries, "name", NULL, "summary"},
    {"lanes", "lane", lane_entries, "name", NULL, "summary"},
};

static const topic *topic_named(const char *name) {
    words known = {0};
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        if (strcmp(topics[i].name, name) == 0) {
            words_free(&known);
            return &topics[i];
        }
        words_add(&known, topics[i].name);
    }
    die_unknown("list", name, &known, xasprintf("The lists are: %s", words_join(&known, ", ")));
}

static json_t *matching_entries(const topic *asked, const words *globs) {
    json_t *all = asked->entries();
    words names = {0};
    for (size_t i = 0; i < json_array_size(all); i++) {
        words_add(&names, text_field(json_array_get(all, i), asked->name_key));
    }
    char *advice = xasprintf("'lastcall list %s' shows them all.", asked->name);
    words selected = names_select(globs, &names, asked->singular, advice);
    json_t *matching = json_array();
    for (size_t i = 0; i < names.count; i++) {
        if (globs->count == 0 || words_contain(&selected, names.items[i])) {
            json_array_append(matching, json_array_get(all, i));
        }
    }
    words_free(&selected);
    words_free(&names);
    free(advice);
    json_decref(all);
    return matching;
}

/* Prints the field and, if `padded`, spaces up to the next column. */
static void print_cell(const json_t *entries, size_t row, const char *key, bool padded) {
    size_t width = 0;
    for (size_t i = 0; padded && i < json_array_size(entries); i++) {
        const size_t length = strlen(or_empty(text_field(json_array_get(entries, i), key))) + 2;
        width = length > width ? length : width;
    }
    char *text = text_visible(or_empty(text_field(json_array_get(entries, row), key)), false);
    printf("%-*s", (int)width, text);
    free(text);
}

static void print_table(const topic *asked, const json_t *entries) {
    for (size_t row = 0; row < json_array_size(entries); row++) {
        print_cell(entries, row, asked->name_key, asked->text_key != NULL);
        if (asked->middle_key != NULL) {
            print_cell(entries, row, asked->middle_key, true);
        }
        if (text_field(json_array_get(entries, row), "install") != NULL) {
            fputs("[missing; install ", stdout);
            print_cell(entries, row, "install", false);
            fputs("] ", stdout);
        }
        if (asked->text_key != NULL) {
            print_cell(entries, row, asked->text_key, false);
        }
        putchar('\n');
    }
}

static exit_status list(invocation *given) {
    if (given->operands.count == 0) {
        die_of_usage(&list_command, "say what to list");
    }
    const topic *asked = topic_named(given->operands.items[0]);
    if (given->form == LIST_MARKDOWN && asked->entries != rule_entries) {
        die_of_usage(&list_command, "only the rules can be listed with --markdown");
    }
    const words globs = {given->operands.items + 1, given->operands.count - 1};
    for (size_t i = 0; given->form != LIST_TEXT && i < globs.count; i++) {
        if (ends_with(globs.items[i], ".json") || ends_with(globs.items[i], ".md")) {
            die_of_usage(&list_command, "a list goes to standard output; save it with > FILE");
        }
    }
    json_t *entries = matching_entries(asked, &globs);
    if (given->form == LIST_JSON) {
        json_write_document(stdout,
                            json_pack("{s:i, s:O}", "schema", LIST_SCHEMA, asked->name, entries));
    } else if (given->form == LIST_MARKDOWN) {
        print_rules_page(entries);
    } else {
        print_table(asked, entries);
    }
    json_decref(entries);
    return STATUS_CLEAR;
}

const command list_command = {
    .name = "list",
    .summary = "list the shipped targets, the rules, scenarios, faults, kinds or lanes",
    .usage = "targets|rules|scenarios|faults|kinds|lanes [GLOB...] [OPTION...]",
    .about = "Prints a line for each entry, or for those whose names match a quoted glob.\n\n"
             "  lastcall list rules 'pool.*'\n",
    .groups = OPTIONS_LIST,
    .run = list,
};
