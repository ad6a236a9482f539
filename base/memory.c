#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void *or_exit(void *memory) {
    if (memory == NULL) {
        fputs("lastcall: out of memory\n", stderr);
        _exit(3);
    }
    return memory;
}

static size_t at_least_one(size_t count) { return count > 0 ? count : 1; }

void *xcalloc(size_t count, size_t size) { return or_exit(calloc(at_least_one(count), size)); }

void *xreallocarray(void *items, size_t count, size_t size) {
    return or_exit(reallocarray(items, at_least_one(count), size));
}

char *xstrdup(const char *text) { return or_exit(strdup(text)); }

char *xasprintf(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return or_exit(length < 0 ? NULL : text);
}
