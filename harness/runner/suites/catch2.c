/* Catch2. Versions 2 and 3 look and select alike, and each refuses the other's way to list. */
#include "harness/runner/suites/framework.h"

#include <ctype.h>
#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

#define OF_OUTPUT "@(-[orv]|--out|--reporter|--verbosity|--use-colour|--colour-mode)"
#define OF_SELECTION "@(-f|--input-file|--shard-count|--shard-index)"
#define WITHOUT_VALUE                                                                      \
    "@(-+([sbeia#])|--success|--break|--nothrow|--invisibles|--abort|--filenames-as-tags|" \
    "--skip-benchmarks|--benchmark-no-analysis|--allow-running-no-tests|-*[=:]*)"

static words listing_with(const words *arguments, const char *first, const char *second) {
    words command = arguments_without(arguments, OF_OUTPUT "[=:]*", OF_OUTPUT);
    words_add(&command, first);
    words_add(&command, second);
    return command;
}

static words listing_2(const words *arguments) {
    return listing_with(arguments, "--list-tests", "--list-test-names-only");
}

static words listing_3(const words *arguments) {
    return listing_with(arguments, "--list-tests", "--reporter=xml");
}

/* The first list wraps long names, but its count tells the second from the program's own output. */
static bool read_listing_2(char *output, words *names) {
    char *rest = output;
    const char *line = "";
    while (rest != NULL && !is_like("+([0-9]) ?(matching )test case?(s)", line)) {
        line = strsep(&rest, "\n");
    }
    if (rest == NULL || *rest++ != '\n') {
        return false;
    }
    for (unsigned long left = strtoul(line, NULL, 10); left > 0; left--) {
        const char *name = strsep(&rest, "\n");
        if (rest == NULL) {
            return false;
        }
        words_take(names, is_like("\"#*\"", name)
                              ? xasprintf("%.*s", (int)strlen(name) - 2, name + 1)
                              : xstrdup(name));
    }
    return true;
}

static void add_name_of(xmlNode *test, words *names) {
    for (xmlNode *part = xmlFirstElementChild(test); part != NULL;
         part = xmlNextElementSibling(part)) {
        xmlChar *text = xmlStrEqual(part->name, BAD_CAST "Name") ? xmlNodeGetContent(part) : NULL;
        if (text != NULL) {
            words_add_once(names, (const char *)text);
            xmlFree(text);
        }
    }
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static bool read_listing_3(char *output, words *names) {
    static const char closing[] = "</MatchingTests>";
    const char *start = strstr(output, "<MatchingTests");
    const char *end = start != NULL ? strstr(start, closing) : NULL;
    if (end == NULL) {
        return start != NULL && starts_with(start, "<MatchingTests/>");
    }
    xmlDoc *document = xmlReadMemory(start, (int)(end + strlen(closing) - start), NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    for (xmlNode *test = xmlFirstElementChild(xmlDocGetRootElement(document)); test != NULL;
         test = xmlNextElementSibling(test)) {
        add_name_of(test, names);
    }
    xmlFreeDoc(document);
    if (names->count > 0) { /* it may have shuffled them, and shards must agree */
        qsort(names->items, names->count, sizeof *names->items, compare_names);
    }
    return names->count > 0;
}

/* A star at either end is a wildcard even if it is escaped, so a second one takes that part. */
static char *specification_of(const char *name) {
    const char *quote = isalnum((unsigned char)name[0]) ? "" : "\"";
    text_buffer text;
    FILE *out = text_open(&text);
    fprintf(out, "%s%s", quote, name[0] == '*' || starts_with(name, "exclude:") ? "*" : "");
    for (const char *at = name; *at != '\0'; at++) {
        fprintf(out, "%s%c", strchr("\\,[]\"~", *at) != NULL ? "\\" : "", *at);
    }
    fprintf(out, "%s%s", ends_with(name, "*") ? "*" : "", quote);
    return text_close(&text);
}

/* The word after an option of the program's own is kept. If it is a filter, it only narrows ours.
 */
static words selecting_2(const words *arguments, const words *names, size_t index) {
    words others = arguments_without(arguments, OF_SELECTION "[=:]*", OF_SELECTION);
    words command = {0};
    words_add(&command, others.items[0]);
    bool awaits_value = false;
    for (size_t i = 1; i < others.count; i++) {
        const bool is_option = others.items[i][0] == '-';
        if (is_option || awaits_value) {
            words_add(&command, others.items[i]);
        }
        awaits_value = is_option && !is_like(WITHOUT_VALUE, others.items[i]);
    }
    words_take(&command, specification_of(names->items[index]));
    words_free(&others);
    return command;
}

/* Without that option it takes a case that skips itself for a failure. */
static words selecting_3(const words *arguments, const words *names, size_t index) {
    words command = selecting_2(arguments, names, index);
    words_add_once(&command, "--allow-running-no-tests");
    return command;
}

static test_course course_in(const char *output) {
    if (has_line(output, "^No tests ran$")) {
        return TEST_NOT_FOUND;
    }
    return has_line(output, "^test cases: +1 \\| +1 skipped") ? TEST_SKIPPED_ITSELF : TEST_RAN;
}

#define CATCH(version)                                                                       \
    {                                                                                        \
        .option = "catch2", .title = "Catch2", .imports = {"_ZN5Catch7AutoRegC[12]*"},       \
        .strings = "All available test cases:\n|Tags for matching test cases:\n|",           \
        .queries = "@(-[hlt?]|--help|--list-*|--libidentify)", .listing = listing_##version, \
        .read_listing = read_listing_##version, .selecting = selecting_##version,            \
        .listing_exits_with_count = (version) == 2, .course_in = course_in,                  \
        .failed_check = "^(.+):([0-9]+): FAILED:$"                                           \
    }

const framework catch2_framework = CATCH(2);
const framework catch3_framework = CATCH(3);
