#include "harness/cli/rule_text.h"

#include "base/memory.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/jobs/worker.h"
#include "harness/runner/targets/shipped.h"
#include "reports/wording/detail.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    const char *meaning;
} levels[] = {
    {"safety", "binds every target"},
    {"promise", "binds a target that offers the operation or declares the promise"},
    {"advice", "a difference is `deviates`, which fails a run only with `--strict`"},
};

static const struct {
    const char *key;
    const char *label;
} parts[] = {{"statement", "Holds if"}, {"source", "Source"}, {"reason", "Why"}, {"mend", "Mend"}};

static const char *text_of(const json_t *entry, const char *key) {
    return or_empty(text_field(entry, key));
}

static words twins_of(const json_t *rule) {
    words twins = {0};
    const shipped_list *all = shipped_targets();
    for (size_t i = 0; i < all->count; i++) {
        if (words_contain(&all->items[i].breaks, text_of(rule, "id"))) {
            words_add(&twins, all->items[i].name);
        }
    }
    return twins;
}

void print_rule(const json_t *rule) {
    const detail_style plain = {0};
    printf("%s\n", text_of(rule, "id"));
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        detail_write_entry(stdout, parts[i].label, text_of(rule, parts[i].key), plain);
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        if (strcmp(levels[i].name, text_of(rule, "level")) == 0) {
            char *level = xasprintf("%s: %s", levels[i].name, levels[i].meaning);
            detail_write_entry(stdout, "Level", level, plain);
            free(level);
        }
    }
    words twins = twins_of(rule);
    char *examples = words_join(&twins, ", ");
    detail_write_entry(stdout, "Catches", examples, plain);
    free(examples);
    words_free(&twins);
}

/* Code spans stay as they are. Elsewhere what Markdown would read as markup is escaped. */
static void print_prose(const char *text) {
    for (bool in_code = false; *text != '\0'; text++) {
        in_code = in_code != (*text == '`');
        if (!in_code && strchr("*<[\\", *text) != NULL) {
            putchar('\\');
        }
        putchar(*text == '\n' ? ' ' : *text);
    }
}

static void print_kind_heading(const char *id) {
    char *kind = xasprintf("%.*s", (int)strcspn(id, "."), id);
    printf("\n## %s\n\n", kind);
    const listing *kinds = &the_catalogue()->kinds;
    const char *summary = "These rules are watched in every run of every kind.";
    for (size_t i = 0; i < kinds->names.count; i++) {
        if (strcmp(kinds->names.items[i], kind) == 0) {
            summary = text_of(json_array_get(kinds->entries, i), "summary");
        }
    }
    if (has_text(summary)) {
        putchar(toupper((unsigned char)summary[0]));
        print_prose(summary + 1);
        puts(ends_with(summary, ".") ? "" : ".");
    }
    free(kind);
}

static void print_section(const json_t *rule) {
    printf("\n### %s\n\n- **Level:** %s\n", text_of(rule, "id"), text_of(rule, "level"));
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        printf("- **%s:** ", parts[i].label);
        print_prose(text_of(rule, parts[i].key));
        putchar('\n');
    }
    words twins = twins_of(rule);
    if (twins.count > 0) {
        char *examples = words_join(&twins, "`, `");
        printf("- **Catches:** `%s`\n", examples);
        free(examples);
    }
    words_free(&twins);
}

void print_rules_page(const json_t *rules) {
    puts("# Rules\n\n"
         "`lastcall list rules --markdown` writes this page from the rules' definitions.\n"
         "`lastcall explain RULE` prints one rule. The first part of an id is the kind of target.\n"
         "JCiP is *Java Concurrency in Practice*, JDK a guarantee of `java.util.concurrent`, and\n"
         "Ops common operating practice.\n\n"
         "| Level | Meaning |\n| --- | --- |");
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        printf("| %s | %s |\n", levels[i].name, levels[i].meaning);
    }
    const char *previous = "";
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        const char *id = text_of(rule, "id");
        if (strncmp(id, previous, strcspn(id, ".") + 1) != 0) {
            print_kind_heading(id);
        }
        print_section(rule);
        previous = id;
    }
}
