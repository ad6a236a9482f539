#include "harness/runner/suites/cases.h"

#include "harness/runner/common/clock.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"
#include "harness/runner/common/process.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/suites/marks.h"
#include "reports/text/ranking.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

/* GoogleTest comes late, since the suites of others link it for its mocks. */
static const framework *const frameworks[] = {
    &catch3_framework, &catch2_framework, &doctest_framework, &gtest_framework, &glib_framework};

/* Returns why it gave no list, or NULL. */
static char *list_cases(const target *program, const framework *used, uint64_t limit_ms,
                        words *names) {
    process lister = {.arguments = used->listing(&program->files),
                      .limits.until_ms = awake_ms() + limit_ms};
    char *command = words_for_shell(&lister.arguments);
    say(VERBOSE, "%s", command);
    process_run(&lister);
    const bool is_read = lister.cut == NOT_CUT && WIFEXITED(lister.status) &&
                         (process_succeeded(&lister) || used->listing_exits_with_count) &&
                         used->read_listing(lister.output, names);
    char *problem = NULL;
    if (!is_read || names->count == 0) {
        char *ending = process_ending(&lister);
        problem = xasprintf("'%s' listed no case, and %s", command, ending);
        free(ending);
        words_free(names);
    }
    free(command);
    process_free(&lister);
    return problem;
}

/* Some frameworks let cases share a name. */
static char *unique_name(ranking *taken, const char *listed) {
    char *plain = text_as_utf8(listed, strlen(listed));
    char *name = xstrdup(plain);
    for (unsigned copy = 2; !ranking_add(taken, name); copy++) {
        text_replace(&name, xasprintf("%s (%u)", plain, copy));
    }
    free(plain);
    return name;
}

static target_list targets_of_cases(const target *program, const framework *used,
                                    const words *names) {
    const target_list cases = {xcalloc(names->count, sizeof(target)), names->count};
    ranking taken = {0};
    for (size_t i = 0; i < names->count; i++) {
        target *each = &cases.items[i];
        each->form = FORM_PROGRAM;
        each->files = used->selecting(&program->files, names, i);
        each->test.suite = used;
        each->test.is_disabled =
            used->is_disabled != NULL && used->is_disabled(&program->files, names->items[i]);
        each->test.program = xstrdup(program->name);
        each->test.name = unique_name(&taken, names->items[i]);
        words_extend(&each->test.command, &program->files);
        each->name = xasprintf("%s:%s", program->name, each->test.name);
    }
    ranking_free(&taken);
    return cases;
}

/* Arguments reach the worker as JSON. */
static bool are_utf8(const target_list *cases) {
    bool all = true;
    for (size_t i = 0; i < cases->count && all; i++) {
        char *line = words_join(&cases->items[i].files, " ");
        char *plain = text_as_utf8(line, strlen(line));
        all = strcmp(line, plain) == 0;
        free(plain);
        free(line);
    }
    return all;
}

/* Returns why it could not, or NULL. */
static char *split_by(target_list *targets, const framework *used, uint64_t limit_ms) {
    const char *obstacle = used->obstacle != NULL ? used->obstacle() : NULL;
    words names = {0};
    char *problem =
        obstacle != NULL ? xstrdup(obstacle) : list_cases(targets->items, used, limit_ms, &names);
    if (problem != NULL) {
        return problem;
    }
    target_list cases = targets_of_cases(targets->items, used, &names);
    words_free(&names);
    if (!are_utf8(&cases)) {
        targets_free(&cases);
        return xstrdup("the name of a case is not UTF-8");
    }
    targets_free(targets);
    *targets = cases;
    return NULL;
}

void cases_split(target_list *targets, const char *choice, uint64_t limit_ms) {
    const bool is_named = choice != NULL && strcmp(choice, "auto") != 0;
    target *program = targets->items;
    char *problem = NULL;
    for (size_t i = 0; i < COUNT_OF(frameworks); i++) {
        const framework *tried = frameworks[i];
        const bool fits = is_named ? strcmp(choice, tried->option) == 0
                                   : bears_marks_of(program->files.items[0], tried);
        if (fits && !has_argument(&program->files, tried->queries)) {
            program->test.suite = tried;
            text_replace(&problem, split_by(targets, tried, limit_ms));
            if (problem == NULL) {
                return;
            }
        }
    }
    if (problem != NULL && is_named) {
        die(STATUS_BAD_INPUT, "--cases %s: %s. With --cases none it is searched as a whole.",
            choice, problem);
    }
    if (problem != NULL) {
        say(QUIET, "%s looks like a %s suite, but is searched as a whole: %s.", program->name,
            program->test.suite->title, problem);
    }
    free(problem);
}

void cases_pick(target_list *targets, const char *choice, uint64_t limit_ms, const char *name) {
    cases_split(targets, choice, limit_ms);
    words known = {0};
    for (size_t i = 0; i < targets->count && targets->items[i].test.name != NULL; i++) {
        if (strcmp(targets->items[i].test.name, name) == 0) {
            target *picked = xmalloc(sizeof *picked);
            *picked = targets->items[i];
            targets->items[i] = (target){0};
            targets_free(targets);
            *targets = (target_list){picked, 1};
            words_free(&known);
            return;
        }
        words_add(&known, targets->items[i].test.name);
    }
    die_unknown("case", name, &known, "Give the program and arguments that the token came from.");
}

/* A report ends at a blank line, or at one of the framework's own in brackets. */
static int length_of_report(const char *start) {
    enum { MOST_LINES = 8 };
    const char *end = start + first_line(start);
    for (unsigned lines = 1; lines < MOST_LINES && *end != '\0' && strchr("\n[=", end[1]) == NULL;
         lines++) {
        end += 1 + first_line(end + 1);
    }
    return (int)(end - start);
}

static void place_failed_check(witness *run, const regex_t *pattern) {
    regmatch_t parts[3];
    if (run->output == NULL || has_text(run->at.file) ||
        regexec(pattern, run->output, COUNT_OF(parts), parts, 0) != 0) {
        return;
    }
    char *file =
        xasprintf("%.*s", (int)(parts[1].rm_eo - parts[1].rm_so), run->output + parts[1].rm_so);
    text_replace(&run->at.file, is_file(file) ? absolute_path(file) : xstrdup(file));
    text_replace(&run->at.function, NULL);
    text_replace(&run->summary, xstrdup("A check of the test fails"));
    const char *told = run->output + parts[0].rm_so;
    text_replace(&run->happened,
                 xasprintf("%s, after this:\n%.*s", run->happened, length_of_report(told), told));
    run->at.line = (unsigned)strtoul(run->output + parts[2].rm_so, NULL, 10);
    free(file);
}

void place_failed_checks(result *finding, const target *subject) {
    const framework *suite = subject->test.suite;
    regex_t pattern;
    if (finding->witnesses_count == 0 || suite == NULL || suite->failed_check == NULL ||
        regcomp(&pattern, suite->failed_check, REG_EXTENDED | REG_NEWLINE) != 0) {
        return;
    }
    for (size_t i = 0; i < finding->witnesses_count; i++) {
        if (strstr(or_empty(finding->witnesses[i].happened), "exited with status") != NULL) {
            place_failed_check(&finding->witnesses[i], &pattern);
        }
    }
    regfree(&pattern);
}
