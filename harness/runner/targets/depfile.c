#include "harness/runner/targets/depfile.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"

#include <stdlib.h>
#include <string.h>

static const char *after_target(const char *text) {
    const char *colon = strstr(text, ": ");
    return colon != NULL ? colon + 1 : "";
}

static void add_names(const char *at, words *files) {
    char *name = xcalloc(strlen(at) + 1, 1);
    size_t length = 0;
    for (bool more = true; more; at++) {
        more = *at != '\0' && *at != '\n';
        const bool continues = at[0] == '\\' && at[1] == '\n';
        const bool escapes = (at[0] == '\\' && (at[1] == ' ' || at[1] == '\t' || at[1] == '#')) ||
                             (at[0] == '$' && at[1] == '$');
        if (continues || escapes) {
            at++;
        }
        if (escapes || (more && !continues && *at != ' ' && *at != '\t')) {
            name[length++] = *at;
        } else if (length > 0) {
            name[length] = '\0';
            words_add(files, name);
            length = 0;
        }
    }
    free(name);
}

void depfile_parse(const char *text, words *files) { add_names(after_target(text), files); }

void depfile_parse_lines(const char *text, words *files) {
    const char *at = after_target(text);
    for (bool more = true; more;) {
        at += strspn(at, " ");
        size_t length = strcspn(at, "\n");
        more = length > 0 && at[length - 1] == '\\' && at[length] == '\n';
        const char *next = at + length + (more ? 1 : 0);
        length -= more ? 1 : 0;
        while (length > 0 && at[length - 1] == ' ') {
            length--;
        }
        char *line = xasprintf("%.*s", (int)length, at);
        if (strchr(line, '\\') == NULL ? length > 0 : is_file(line)) {
            words_add_once(files, line);
        } else {
            add_names(line, files);
        }
        free(line);
        at = next;
    }
}
