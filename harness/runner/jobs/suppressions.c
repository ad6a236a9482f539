#include "harness/runner/jobs/suppressions.h"

#include "harness/runner/common/message.h"
#include "reports/text/input.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_MIB = 16 };

static void unify_line_ends(char *text) {
    char *to = text;
    for (const char *from = text; *from != '\0'; from++) {
        if (*from != '\r') {
            *to++ = *from;
        } else if (from[1] != '\n') {
            *to++ = '\n';
        }
    }
    *to = '\0';
}

static json_t *read_one(const char *path) {
    input file;
    input decoded;
    char *error = NULL;
    if (!input_read(path, "suppression file", MAX_MIB, &file, &error) ||
        !input_decode(path, file.bytes, file.size, &decoded, &error)) {
        die(STATUS_BAD_INPUT, "%s", error);
    }
    if (strlen(decoded.bytes) < decoded.size) {
        die(STATUS_BAD_INPUT, "%s holds a NUL, so it is no text; save it as UTF-8", path);
    }
    char *name = text_as_utf8(path, strlen(path));
    char *text = text_as_utf8(decoded.bytes, decoded.size);
    unify_line_ends(text);
    json_t *entry = json_pack("{s:s, s:s}", "path", name, "text", text);
    free(text);
    free(name);
    free(decoded.bytes);
    free(file.bytes);
    return entry;
}

static bool has_valgrind_block(const char *text) {
    for (const char *line = text; *line != '\0'; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        if (*line == '{') {
            return true;
        }
    }
    return false;
}

static void tell_of_unused_blocks(const json_t *files) {
    for (size_t i = 0; i < json_array_size(files); i++) {
        const json_t *file = json_array_get(files, i);
        if (has_valgrind_block(json_string_value(json_object_get(file, "text")))) {
            say(NORMAL,
                "the valgrind blocks in %s do not apply to the tsan lane. A line such as "
                "race:FUNCTION applies to both race lanes.",
                json_string_value(json_object_get(file, "path")));
        }
    }
}

json_t *suppressions_for(const words *paths, const lane *used) {
    static json_t *files;
    static bool told;
    if (files == NULL) {
        files = json_array();
        for (size_t i = 0; i < paths->count; i++) {
            json_array_append_new(files, read_one(paths->items[i]));
        }
    }
    if (!told && strcmp(used->name, "tsan") == 0) {
        tell_of_unused_blocks(files);
        told = true;
    }
    return json_incref(files);
}
