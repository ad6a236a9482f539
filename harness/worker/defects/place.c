#include "harness/worker/defects/place.h"

#include "base/memory.h"
#include "harness/worker/names.h"
#include "harness/worker/requests.h"
#include "harness/worker/symbols.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

void put_text(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
}

const char *function_at(const json_t *location) {
    const char *const function = text_in(location, "function");
    return function[0] != '\0' ? function : text_in(location, "module");
}

/* A space stays only where it parts two words. */
static void squeeze(char *line) {
    char *end = line;
    for (const char *at = line; *at != '\0'; at++) {
        if (at[0] == '/' && at[1] == '*' && strstr(at + 2, "*/") != NULL) {
            at = strstr(at + 2, "*/") + 1;
        } else if (at[0] == '/' && (at[1] == '/' || at[1] == '*')) {
            break;
        } else if (!isspace((unsigned char)*at)) {
            *end++ = *at;
        } else if (end > line && isalnum((unsigned char)end[-1]) && isalpha((unsigned char)at[1])) {
            *end++ = ' ';
        }
    }
    *end = '\0';
}

static json_t *read_line(const char *path, json_int_t number) {
    struct stat status;
    FILE *const file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (file == NULL) {
        return json_string("");
    }
    char *line = NULL;
    size_t size = 0;
    json_int_t read = 0;
    while (read < number && getline(&line, &size, file) >= 0) {
        read++;
    }
    fclose(file);
    json_t *const text = json_text(line != NULL && read == number ? line : "");
    free(line);
    return text;
}

static const char *line_at(const json_t *location) {
    static json_t *lines;
    lines = lines != NULL ? lines : json_object();
    const json_int_t number = json_integer_value(json_object_get(location, "line"));
    char *const key = xasprintf("%lld %s", number, text_in(location, "file"));
    if (json_object_get(lines, key) == NULL) {
        json_object_set_new(lines, key, read_line(text_in(location, "file"), number));
    }
    const char *const text = text_in(lines, key);
    free(key);
    return text;
}

place_text source_at(const json_t *location) {
    place_text source;
    PUT_TEXT(source.text, "%s", line_at(location) + strspn(line_at(location), " \t"));
    squeeze(source.text);
    return source;
}

/* Compilers point at a call's name or at its parenthesis. */
place_text callee_at(const json_t *location) {
    const char *const line = line_at(location);
    const json_int_t column = json_integer_value(json_object_get(location, "column"));
    const char *const end =
        column > 0 && (size_t)column <= strlen(line) ? strchr(line + column - 1, '(') : NULL;
    const char *start = end;
    while (start != NULL && start > line &&
           (isalnum((unsigned char)start[-1]) || start[-1] == '_')) {
        start--;
    }
    place_text name = {""};
    if (start != NULL) {
        PUT_TEXT(name.text, "%.*s", (int)(end - start), start);
    }
    return name;
}

place_text function_key(const json_t *location) {
    place_text key = {""};
    const char *const function = text_in(location, "function");
    const char *const module = text_in(location, "module");
    if (function[0] != '\0') {
        snprintf(key.text, sizeof key.text, "%s", unqualified(function));
    } else if (strstr(module, ".so") != NULL) {
        snprintf(key.text, sizeof key.text, "%.*s", (int)strcspn(module, "."), module);
    } else if (module[0] != '\0') {
        /* In a stripped program nothing else tells two places apart. */
        snprintf(key.text, sizeof key.text, "offset %llx",
                 json_integer_value(json_object_get(location, "offset")));
    }
    return key;
}

place_text line_key(const json_t *location) {
    const place_text source = source_at(location);
    place_text key;
    PUT_TEXT(key.text, "%s%s%s", function_key(location).text, source.text[0] != '\0' ? ": " : "",
             source.text);
    return key;
}

static bool is_named(const json_t *frame) {
    return json_object_get(frame, "function") != NULL || json_object_get(frame, "file") != NULL;
}

static bool goes_by(const json_t *frame, const char *names) {
    return fnmatch(names, unqualified(text_in(frame, "function")), FNM_CASEFOLD | FNM_EXTMATCH) ==
           0;
}

/* The frames themselves stay in the look-up's cache. */
static json_t *pick_frame(const backtrace_frames *stack, const char *skipped) {
    json_t *const frames = locate_stack(stack);
    json_t *picked = json_array_get(frames, 0);
    for (size_t i = 0; i < json_array_size(frames); i++) {
        json_t *const frame = json_array_get(frames, i);
        picked = is_named(frame) && !is_named(picked) ? frame : picked;
        if (is_named(frame) && !goes_by(frame, skipped)) {
            picked = frame;
            break;
        }
    }
    json_decref(frames);
    return picked;
}

json_t *telling_frame(const backtrace_frames *stack) {
    return pick_frame(stack, "@(*alloc|*alloc[0_]*|*strdup|operator new*|*assert*|*abort*|*fatal*|"
                             "*panic*|*die|?(*_)fail?(ed)|?(*_)check|require|expect|verify|ensure|"
                             "bail*|*terminate|*throw_*|*_throw)");
}

json_t *waiting_frame(const backtrace_frames *stack) {
    return pick_frame(stack, "@(*wait*|*park*|*sleep*|*futex*|*block*)");
}

json_t *first_frame(const backtrace_frames *stack) { return pick_frame(stack, "!(*)"); }

json_t *frame_of_site(const void *site) { return first_frame(&(backtrace_frames){1, {site}}); }

json_t *outermost_frame(const backtrace_frames *stack) {
    json_t *const frames = locate_stack(stack);
    json_t *outermost = NULL;
    for (size_t i = 0; i < json_array_size(frames); i++) {
        json_t *const frame = json_array_get(frames, i);
        outermost = outermost == NULL || is_named(frame) ? frame : outermost;
    }
    json_decref(frames);
    return outermost;
}

bool has_cxx_frame(const backtrace_frames *stack) {
    json_t *const frames = locate_stack(stack);
    bool found = false;
    for (size_t i = 0; i < json_array_size(frames) && !found; i++) {
        const json_t *const frame = json_array_get(frames, i);
        found = strstr(text_in(frame, "function"), "::") != NULL ||
                fnmatch("*.@(cpp|cc|cxx|C|hpp|hh|ipp)", text_in(frame, "file"), FNM_EXTMATCH) == 0;
    }
    json_decref(frames);
    return found;
}
