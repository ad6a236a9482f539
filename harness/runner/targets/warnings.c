#include "harness/runner/targets/warnings.h"

#include "base/path.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"

#include <stdlib.h>
#include <string.h>

#define WARNING ": warning: "

/* Lines that lead up to a warning or sum them up. An excerpt of source is indented. */
static bool is_framing(const char *line) {
    return starts_with(line, "In file included from ") ||
           starts_with(line + strspn(line, " "), "from /") ||
           (line[0] != ' ' && (ends_with(line, ":") || ends_with(line, " generated.")));
}

static void fold(folded_warnings *folded, const char *line) {
    char *place = xasprintf("%.*s", (int)(strstr(line, WARNING) - line), line);
    words_add_once(&folded->places, place);
    place[strcspn(place, ":")] = '\0';
    words_add_once(&folded->files, place);
    free(place);
}

void warnings_take(folded_warnings *folded, const char *source, const char *printed) {
    const bool is_adapter = file_mentions(source, "lastcall/");
    char *own = xasprintf("%s:", source);
    char *copy = xstrdup(printed);
    words shown = {0};
    bool showing = false;
    for (char *rest = copy; has_text(rest);) {
        const char *line = strsep(&rest, "\n");
        if (line[0] != ' ' && strstr(line, WARNING) != NULL) {
            showing = is_adapter && starts_with(line, own);
            if (!showing) {
                fold(folded, line);
            }
        }
        if (showing && !is_framing(line)) {
            words_add(&shown, line);
        }
    }
    if (shown.count > 0) {
        char *text = words_join(&shown, "\n");
        say(NORMAL, "warnings for %s:\n%s", source, text);
        free(text);
    }
    words_free(&shown);
    free(copy);
    free(own);
}

void warnings_close(folded_warnings *folded) {
    const size_t count = folded->places.count;
    if (count > 0) {
        const size_t more = folded->files.count - 1;
        char *others =
            more > 0 ? xasprintf(" and %zu more file%s", more, more == 1 ? "" : "s") : NULL;
        say(NORMAL, "%zu compiler warning%s in %s%s; --verbose shows them when it compiles", count,
            count == 1 ? "" : "s", base_name(folded->files.items[0]), or_empty(others));
        free(others);
    }
    words_free(&folded->places);
    words_free(&folded->files);
}
