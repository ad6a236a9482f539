#include "harness/runner/targets/symbols.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#define UNDEFINED "undefined symbol: "
#define NOT_FOUND " => not found"

enum { MAX_LISTED = 20 };

void symbols_prepare_check(const char *library, process *check) {
    words_split(&check->arguments, "env LC_ALL=C ldd -r");
    words_add(&check->arguments, library);
}

static bool is_from_worker(const char *symbol) {
    static const char *const prefixes[] = {"lc_",
                                           "fiu_",
                                           "__tsan_",
                                           "__sanitizer_",
                                           "Annotate",
                                           "WTFAnnotate",
                                           "RunningOnValgrind",
                                           "ValgrindSlowdown",
                                           "ThreadSanitizerQuery"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        if (starts_with(symbol, prefixes[i])) {
            return true;
        }
    }
    return false;
}

static void read_findings(const char *text, const char *library, words *symbols, words *libraries) {
    char *copy = xstrdup(text);
    for (char *rest = copy; rest != NULL;) {
        char *line = strsep(&rest, "\n");
        /* What other libraries lack may never be called, and is not ours to judge. */
        if (starts_with(line, UNDEFINED) && strstr(line, library) != NULL) {
            char *symbol = line + strlen(UNDEFINED);
            symbol[strcspn(symbol, ",\t")] = '\0';
            if (!is_from_worker(symbol)) {
                words_add_once(symbols, symbol);
            }
        } else if (ends_with(line, NOT_FOUND)) {
            line[strlen(line) - strlen(NOT_FOUND)] = '\0';
            words_add_once(libraries, line + strspn(line, "\t "));
        }
    }
    free(copy);
}

/* One on each line, with C++ names as they are written. */
static char *readable(const words *symbols) {
    words command = {0};
    words_add(&command, "c++filt");
    const words listed = {symbols->items,
                          symbols->count < MAX_LISTED ? symbols->count : MAX_LISTED};
    words_extend(&command, &listed);
    char *demangled = tool_output(&command);
    words lines = {0};
    for (char *rest = demangled; rest != NULL && *rest != '\0';) {
        words_add(&lines, strsep(&rest, "\n"));
    }
    char *text = words_join(lines.count > 0 ? &lines : &listed, "\n  ");
    if (symbols->count > listed.count) {
        text_replace(&text, xasprintf("%s\n  and %zu more", text, symbols->count - listed.count));
    }
    words_free(&lines);
    free(demangled);
    return text;
}

/* The start of the name of a needed library that the loader found and could not map, or NULL. */
static const char *unmapped_library(const process *check, const char *library) {
    static const char lead[] = "error while loading shared libraries: ";
    const char *printed = strstr(check->output, lead) != NULL ? check->output : check->errors;
    const char *line = strstr(printed, lead);
    const char *name =
        line != NULL && strstr(line, "failed to map segment") != NULL ? line + strlen(lead) : NULL;
    return name != NULL && !starts_with(name, library) ? name : NULL;
}

char *symbols_missing(const process *check) {
    const char *library = check->arguments.items[check->arguments.count - 1];
    words symbols = {0};
    words libraries = {0};
    read_findings(check->output, library, &symbols, &libraries);
    read_findings(check->errors, library, &symbols, &libraries);
    const char *unmapped = unmapped_library(check, library);
    char *names = NULL;
    char *problem = NULL;
    if (libraries.count > 0) {
        names = words_join(&libraries, ", ");
        problem = xasprintf("the loader cannot find %s. Give its folder after -- with -L, or set "
                            "LD_LIBRARY_PATH.",
                            names);
    } else if (unmapped != NULL) {
        problem = xasprintf(
            "the loader cannot map %.*s. If its file system is mounted noexec, copy it to another.",
            (int)strcspn(unmapped, ":"), unmapped);
    } else if (symbols.count > 0) {
        names = readable(&symbols);
        problem = xasprintf("it uses undefined symbols:\n  %s\nAdd the source files that define "
                            "them, or their library after --, as in: -- -lNAME",
                            names);
    }
    free(names);
    words_free(&libraries);
    words_free(&symbols);
    return problem;
}
