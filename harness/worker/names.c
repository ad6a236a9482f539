#include "harness/worker/names.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_QUALIFIERS = 2 };

extern char *__cxa_demangle(const char *symbol, char *buffer, size_t *size, int *status);

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Returns the end of the bracketed group that starts here. */
static const char *past_group(const char *from) {
    int depth = 0;
    do {
        if (starts_with(from, "->")) {
            from++;
        } else {
            depth += (strchr("<([{", *from) != NULL) - (strchr(">)]}", *from) != NULL);
        }
        from++;
    } while (depth > 0 && *from != '\0');
    return from;
}

/* The length of "operator()", "operator<<" or "operator new" here, or 0. */
static size_t operator_length(const char *name, const char *at) {
    static const char word[] = "operator";
    const char *const sign = at + strlen(word);
    if (!starts_with(at, word) || (at > name && at[-1] != ':' && at[-1] != ' ') ||
        isalnum((unsigned char)*sign) || *sign == '_') {
        return 0;
    }
    return strlen(word) + (starts_with(sign, "()") || starts_with(sign, "[]") ? 2
                           : *sign == ' '                                     ? strcspn(sign, "(<")
                                          : strspn(sign, "<>=!+-*/%&|^~,"));
}

static void drop_outer_scopes(char *name) {
    unsigned qualifiers = 0;
    for (size_t i = strlen(name); i >= 2; i--) {
        if (starts_with(name + i - 2, "::") && ++qualifiers > MOST_QUALIFIERS) {
            memmove(name, name + i, strlen(name + i) + 1);
            return;
        }
    }
}

static char *shorten(const char *name) {
    static const char anonymous[] = "(anonymous namespace)::";
    char *const kept = xcalloc(strlen(name) + 1, 1);
    char *end = kept;
    for (const char *at = name; *at != '\0' && *at != '.';) {
        const size_t as_operator = operator_length(name, at);
        if (as_operator > 0) {
            end = mempcpy(end, at, as_operator);
            break;
        }
        if (starts_with(at, anonymous)) {
            at += strlen(anonymous);
        } else if (starts_with(at, "{lambda") || starts_with(at, "$_")) {
            end = mempcpy(end, "{}", 2);
            at = *at == '{' ? past_group(at) : at + strspn(at, "$_0123456789");
        } else if (strchr("<([{", *at) != NULL) {
            const bool is_parameters = *at == '(';
            at = past_group(at);
            at += is_parameters ? strspn(at, " &") : 0;
            at += is_parameters && starts_with(at, "const") ? strlen("const") : 0;
        } else if (*at == ' ') {
            end = at[1] != '[' ? kept : end; /* that was the return type */
            at++;
        } else {
            *end++ = *at++;
        }
    }
    *end = '\0';
    drop_outer_scopes(kept);
    return kept;
}

static char *shorten_mangled(const char *mangled) {
    int status = 0;
    char *const demangled = __cxa_demangle(mangled, NULL, NULL, &status);
    char *const name = shorten(demangled != NULL ? demangled : mangled);
    free(demangled);
    return name;
}

char *short_name(const char *symbol) {
    char *const name = starts_with(symbol, "_Z") ? shorten_mangled(symbol) : shorten(symbol);
    if (name[0] != '\0') {
        return name;
    }
    free(name);
    return xstrdup(symbol);
}

char *short_type_name(const char *mangled) { return shorten_mangled(mangled); }

const char *unqualified(const char *name) {
    for (const char *colons = strstr(name, "::"); colons != NULL; colons = strstr(name, "::")) {
        name = colons + 2;
    }
    return name;
}
