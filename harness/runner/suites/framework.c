#include "harness/runner/suites/framework.h"

#include <fnmatch.h>
#include <regex.h>
#include <string.h>

bool is_like(const char *glob, const char *text) {
    return glob != NULL && fnmatch(glob, text, FNM_EXTMATCH) == 0;
}

bool has_argument(const words *arguments, const char *glob) {
    for (size_t i = 1; i < arguments->count; i++) {
        if (is_like(glob, arguments->items[i])) {
            return true;
        }
    }
    return false;
}

bool has_line(const char *text, const char *expression) {
    regex_t compiled;
    if (regcomp(&compiled, expression, REG_EXTENDED | REG_NEWLINE | REG_NOSUB) != 0) {
        out_of_memory();
    }
    const bool found = regexec(&compiled, text, 0, NULL, 0) == 0;
    regfree(&compiled);
    return found;
}

words arguments_without(const words *arguments, const char *alone, const char *with_value) {
    words kept = {0};
    words_add(&kept, arguments->items[0]);
    for (size_t i = 1; i < arguments->count; i++) {
        if (is_like(with_value, arguments->items[i])) {
            i++;
        } else if (!is_like(alone, arguments->items[i])) {
            words_add(&kept, arguments->items[i]);
        }
    }
    return kept;
}

void take_option(words *arguments, char *option) {
    size_t place = arguments->count;
    while (place > 0 && strcmp(arguments->items[place - 1], "--") != 0) {
        place--;
    }
    words_take(arguments, option);
    if (place > 0) {
        char **dashes = &arguments->items[place - 1];
        memmove(dashes + 1, dashes, (arguments->count - place) * sizeof *dashes);
        *dashes = option;
    }
}
