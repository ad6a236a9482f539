#include "harness/cli/options.h"

#include "base/memory.h"
#include "harness/cli/option_table.h"
#include "harness/runner/common/process.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/jobs/cores.h"
#include "reports/model/record.h"

#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 27 };

static void print_usage(FILE *out, const command *used) {
    const char *lead = "Usage:";
    for (const char *form = used->usage; *form != '\0'; lead = "      ") {
        const int length = (int)strcspn(form, "\n");
        fprintf(out, "%s lastcall %s %.*s\n", lead, used->name, length, form);
        form += length + (form[length] == '\n');
    }
}

void die_of_usage(const command *used, const char *problem) {
    say(QUIET, "%s", problem);
    print_usage(stderr, used);
    fprintf(stderr, "'lastcall %s --help' tells more.\n", used->name);
    exit(STATUS_BAD_INPUT);
}

void print_help(const command *used) {
    print_usage(stdout, used);
    printf("\n%s\nOptions:\n", used->about);
    option_info *all = options_of(used->groups);
    for (const option_info *option = all; option->name != NULL; option++) {
        int width = option->letter != '\0' ? printf("  -%c, ", option->letter) : printf("  ");
        width += printf("--%s %s", option->name, or_empty(option->value));
        printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
    }
    free(all);
}

/* Abbreviations are refused, since a later release could make them ambiguous. */
static const option_info *find_option(const option_info *all, const char *word,
                                      const char **joined_value) {
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word + 2, "=") : 1;
    for (const option_info *option = all; option->name != NULL; option++) {
        if (is_long && strlen(option->name) == length &&
            strncmp(option->name, word + 2, length) == 0) {
            *joined_value = word[length + 2] == '=' ? word + length + 3 : NULL;
            return option;
        }
        if (!is_long && option->letter == word[1] && (option->value != NULL || word[2] == '\0')) {
            *joined_value = word[2] != '\0' ? word + 2 : NULL;
            return option;
        }
    }
    return NULL;
}

static _Noreturn void die_of_option(const command *used, const option_info *all, const char *word) {
    char *typed = xasprintf("%.*s", (int)strcspn(word, "="), word);
    const char *unused = NULL;
    if (word[1] == '-' && find_option(options_of(~0U), typed, &unused) != NULL) {
        die_of_usage(used, xasprintf("'%s' does not take %s", used->name, typed));
    }
    words known = {0};
    for (const option_info *option = all; option->name != NULL; option++) {
        words_take(&known, xasprintf("--%s", option->name));
    }
    char *with_dashes = xasprintf("-%s", typed);
    if (used->takes_dashes && word[1] != '-' && !words_contain(&known, with_dashes)) {
        die_of_usage(used, xasprintf("unknown option '%s'. Flags that are not lastcall's own go "
                                     "after --.",
                                     word));
    }
    die_unknown("option", typed, &known,
                xasprintf("'lastcall %s --help' shows them all.", used->name));
}

/* Applies the option at `arguments[0]`, and returns how many words it took. */
static int apply_option(const command *used, const option_info *all, char **arguments,
                        invocation *given) {
    const char *value = NULL;
    const option_info *option = find_option(all, arguments[0], &value);
    if (option == NULL) {
        die_of_option(used, all, arguments[0]);
    }
    const bool apart = option->value != NULL && value == NULL;
    if (apart && arguments[1] != NULL && !starts_with(arguments[1], "--")) {
        value = arguments[1];
    }
    if (option->value != NULL && !has_text(value)) {
        die_of_usage(used, xasprintf("--%s needs a value: --%s %s", option->name, option->name,
                                     option->value));
    }
    if (option->value == NULL && value != NULL) {
        die_of_usage(used, xasprintf("--%s takes no value", option->name));
    }
    if (option->format != NULL) {
        *APPEND(given->reports, given->reports_count) = (wanted_report){option->format, value};
    } else if (option->apply != NULL) {
        option->apply(given, value);
    } else {
        print_help(used);
        exit(STATUS_CLEAR);
    }
    return apart ? 2 : 1;
}

void options_parse(const command *used, int count, char **arguments, invocation *given) {
    given->chosen.seed = DEFAULT_SEED;
    given->chosen.memory_mib = DEFAULT_MEMORY_MIB;
    given->chosen.run_limit_ms = DEFAULT_RUN_LIMIT_MS;
    given->chosen.jobs = usable_cores();
    option_info *all = options_of(used->groups);
    int next = 1;
    while (next < count && strcmp(arguments[next], "--") != 0) {
        if (arguments[next][0] == '-' && arguments[next][1] != '\0') {
            next += apply_option(used, all, &arguments[next], given);
        } else {
            words_add(&given->operands, arguments[next++]);
        }
    }
    free(all);
    while (++next < count) {
        words_add(used->takes_dashes ? &given->after_dashes : &given->operands, arguments[next]);
    }
    bool *chosen_lanes = given->chosen.lanes;
    chosen_lanes[0] = chosen_lanes[0] || memchr(chosen_lanes, true, LANE_COUNT) == NULL;
    set_verbosity(given->level);
}

void invocation_free(invocation *doomed) {
    words_free(&doomed->whole);
    words_free(&doomed->operands);
    words_free(&doomed->after_dashes);
    words_free(&doomed->rule_globs);
    words_free(&doomed->fault_globs);
    words_free(&doomed->skipped_fault_globs);
    words_free(&doomed->named_faults);
    words_free(&doomed->chosen.scenarios);
    words_free(&doomed->chosen.skipped_scenarios);
    words_free(&doomed->chosen.narrowed);
    words_free(&doomed->chosen.rules);
    words_free(&doomed->chosen.faults);
    words_free(&doomed->chosen.suppressions);
    free(doomed->reports);
}
